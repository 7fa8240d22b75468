"""The whole derivation of a model, section by section."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from sojourn.derivation import opening_sections
from sojourn.derivation.algebra import TooLarge
from sojourn.derivation.disabled_transitions import always_shut, shut_transitions
from sojourn.derivation.exponential import exponential_formulas
from sojourn.derivation.expression import Expr, Symbol, add, from_value, leaves, named, negate, substituted
from sojourn.derivation.general import LongRun, derive_mtsf
from sojourn.derivation.moves import Staggered, SymbolicNet, build_net, in_step
from sojourn.derivation.notation import AVAILABILITY, MTSF, Measured, Notation
from sojourn.derivation.page import Page, worded
from sojourn.derivation.particular import write_particular_case
from sojourn.derivation.pauses import explain_pauses, in_real_time
from sojourn.derivation.preparation import NoDerivation, pauses, prepared, require_one_start
from sojourn.derivation.quantities import KernelQuantities, Rows
from sojourn.derivation.rates import rate_factoring
from sojourn.derivation.relations import failure_limit, general_relation, long_run_limit, variance_relations
from sojourn.derivation.syntax import formula_texts, written_out
from sojourn.derivation.transforms import Transforms
from sojourn.derivation.typeset.linear import formula_text
from sojourn.model.compiled import CompiledModel, number_of
from sojourn.model.formula.expression import Term, term_text
from sojourn.model.model import STANDARD_MEASURES, Details, Model, measure_names, transition_name
from sojourn.model.names import listed
from sojourn.model.progress import Progress, part_of, quietly
from sojourn.model.system.diagram import as_diagram, expansion_of
from sojourn.model.system.size import TooManyStates
from sojourn.model.validation.structure import evaluation_order
from sojourn.solver import long_run
from sojourn.solver.measures import Measures
from sojourn.solver.net_building import clock_of
from sojourn.solver.simulation.engine import Effort

_MOST_TRANSITIONS = 1000
_MOST_NAMED = 5

_MOST_SYSTEM_STATES = 5000


@dataclass
class Working:
    """`general` holds each measure in the symbols that `symbols` defines, and `formulas` is as in
    `Derivation`. `refusal` is the reason why there is no derivation at all, if there is none."""

    page: Page = field(default_factory=Page)
    general: dict[str, Expr] = field(default_factory=dict)
    symbols: dict[Symbol, Expr] = field(default_factory=dict)
    formulas: dict[str, str] = field(default_factory=dict)
    refusal: str = ""


def is_exponential(model: Model) -> bool:
    used = {transition.activity for transition in model.transitions}
    return all(law.is_exponential for name, law in model.activities.items() if name in used)


def work_out(model: Model, progress: Progress = quietly) -> Working:
    """Raises `ModelError` if the model has mistakes."""
    if model.system is None:
        return _of_diagram(model, progress)
    try:
        expansion = expansion_of(model, most=_MOST_SYSTEM_STATES, progress=progress)
    except TooManyStates:
        working = Working(
            refusal=f"The system has more than {_MOST_SYSTEM_STATES:,} states, too many for a derivation."
        )
        working.page.note(working.refusal)
        return working
    working = _of_diagram(as_diagram(model, expansion), progress)
    signs = [[worded(sign, label=True), worded(meaning)] for sign, meaning in expansion.key.items()]
    key = Page()
    key.grid("The signs in the labels", ["Sign", "A unit that is"], signs)
    working.page.blocks[1:1] = key.blocks
    return working


def _of_diagram(diagram: Model, progress: Progress) -> Working:
    CompiledModel(diagram).valid_numbers()
    try:
        require_one_start(diagram)
        return _Writer(prepared(diagram), progress).write()
    except NoDerivation as reason:
        working = Working(
            refusal=f"{reason} So there is no derivation. Solving the model still gives its numbers."
        )
        opening_sections.list_states(working.page, Notation(diagram))
        working.page.note(working.refusal)
        return working


class _Writer:
    def __init__(self, model: Model, progress: Progress) -> None:
        compiled = CompiledModel(model)
        self.model, self.progress, self.compiled = model, progress, compiled
        self.numbers = compiled.valid_numbers()
        self.laws = {name: clock_of(compiled, name, self.numbers.table).law() for name in model.activities}
        self.asking = [name for name in model.measures if Measures(model, [name]).questions]
        self.model = model = replace(
            model, measures={n: v for n, v in model.measures.items() if n not in self.asking}
        )
        self.pauses = list(pauses(model))
        self.notation, self.working = Notation(model, [pause.source for pause in self.pauses]), Working()
        self.page = self.working.page

    def write(self) -> Working:
        model, working = self.model, self.working
        opening_sections.list_states(self.page, self.notation)
        if len(model.transitions) > _MOST_TRANSITIONS:
            self._outline()
            return working
        left_out = shut_transitions(model, self.numbers.parameters)
        particular: dict[str, Expr] = {}
        if is_exponential(model):
            left_out, particular = self._particular(left_out)
        self._mention(left_out)
        if self.asking:
            self.page.note(
                f"There is no closed form for {listed(self.asking, 'and')}: only solving answers such "
                "questions."
            )
        quantities = None
        try:
            quantities = self._general(left_out)
        except TooLarge:
            self._outline()
        if is_exponential(model):
            working.formulas = formula_texts(model, particular)
            written = {name: particular[name] for name in working.formulas}
            write_particular_case(self.page, self.notation, quantities, written)
        else:
            working.formulas = formula_texts(model, working.general)
        return working

    def _particular(self, shut: set[int]) -> tuple[set[int], dict[str, Expr]]:
        """A rate that is 0 only at present stays in the formulas, if they still hold at present."""
        always, progress = always_shut(self.model), part_of(self.progress, 0, 0.5)
        formulas = exponential_formulas(self.notation, always, progress)
        if always == shut or (formulas and self._hold_now(formulas)):
            return always, formulas
        return shut, exponential_formulas(self.notation, shut, progress)

    def _hold_now(self, formulas: dict[str, Expr]) -> bool:
        solution = long_run.solve(self.model, progress=part_of(self.progress, 0.5, 0.5))
        pairs = [(self._value(formula), solution[name]) for name, formula in formulas.items()]
        return all(math.isclose(*pair, rel_tol=1e-8) or all(map(math.isnan, pair)) for pair in pairs)

    def _value(self, expr: Expr) -> float:
        return float(number_of(formula_text(expr), self.numbers.parameters))

    def _mention(self, left_out: Collection[int]) -> None:
        if left_out:
            names = [transition_name(self.model, index) for index in sorted(left_out)[:_MOST_NAMED]]
            more = f" and {len(left_out) - _MOST_NAMED} more" if len(left_out) > _MOST_NAMED else ""
            self.page.note(
                f"Left out because a rate or probability is 0: {', '.join(names)}{more}. "
                "The formulas hold only while that is so."
            )

    def _nets(self, left_out: Collection[int], *, plain_rates: bool) -> list[SymbolicNet | Staggered]:
        """The whole net and the net until failure, or why each has no regeneration periods."""
        whole = build_net(self.model, left_out, plain_rates=plain_rates or bool(self.pauses))
        nets: list[SymbolicNet | Staggered] = []
        for net in (whole.without_pauses([pause.state for pause in self.pauses]), whole.until_failure()):
            try:
                nets.append(in_step(net, self.laws))
            except Staggered as reason:
                nets.append(reason)
        return nets

    def _nets_in_step(self, left_out: Collection[int]) -> tuple[SymbolicNet | None, SymbolicNet | None]:
        nets = self._nets(left_out, plain_rates=False)
        if isinstance(nets[0], Staggered):
            plain = self._nets(left_out, plain_rates=True)
            if sum(isinstance(net, Staggered) for net in plain) < sum(isinstance(n, Staggered) for n in nets):
                self.page.note(
                    f"The clocks are staggered: {nets[0]}. So no derivation exists with every time left "
                    "general. Here the exponential activities, which have no memory, count as constant rates."
                )
                nets = plain
        whole, before = (net if isinstance(net, SymbolicNet) else None for net in nets)
        if any(self.model.states[pause.state].kind != "failed" for pause in self.pauses):
            self.page.note("A pause before the first failure leaves the MTSF without a formula here.")
            before = None
        if whole is None:
            if before and before.start in before.failed:
                before = None
            what = "no derivation by regeneration points exists" + " for the long run" * bool(before)
            reason = (
                f"The clocks are staggered: {nets[0]}. What happens next depends on two different ages, "
                f"so {what}. Solving the model still gives its numbers."
            )
            self.page.note(reason)
            self.working.refusal = "" if before else reason
        return whole, before

    def _general(self, left_out: Collection[int]) -> KernelQuantities | None:
        page, notation, progress = self.page, self.notation, self.progress
        whole, before = self._nets_in_step(left_out)
        if whole is None and before is None:
            return None
        if any(law.atoms for law in self.laws.values()):
            # Only solving finds clocks that end together, and circles in which no time passes.
            long_run.solve_for(
                self.model, ["availability"] if whole else ["mtsf"], Effort(), part_of(progress, 0.5, 0.5)
            )
        factoring = rate_factoring(self.model, left_out, part_of(progress, 0.5, 0.6))
        quantities = KernelQuantities(notation, Transforms(factoring, self._value), self.laws)
        rows = quantities.rows(whole) if whole else {}
        rows_before = quantities.rows(before, until_failure=True) if before else {}
        measures = Page()
        known = self._mtsf(measures, quantities, rows_before) if before else {}
        if rows:
            writer = LongRun(measures, quantities, rows, part_of(progress, 0.8, 0.9))
            for subject in notation.subjects:
                _introduce(measures, notation, subject)
                if (formula := writer.derive(subject)) is not None:
                    known[subject.term] = formula
            if self.pauses:
                explain_pauses(page, notation, self.pauses)
                known = in_real_time(measures, notation, self.pauses, known)
        opening_sections.explain_notation(page, notation, quantities)
        opening_sections.list_quantities(page, quantities, [rows, rows_before])
        page.extend(measures)
        if rows:
            self._other_measures()
        self._keep_general(known)
        self.working.symbols = {symbol: quantity.value for symbol, quantity in quantities.all().items()}
        return quantities

    def _mtsf(self, page: Page, quantities: KernelQuantities, rows: Rows) -> dict[Expr, Expr]:
        page.heading("Mean time to system failure")
        if not rows:
            page.say("The system starts in a failed state.")
            page.equation(MTSF, 0)
        formula = derive_mtsf(page, quantities, rows, part_of(self.progress, 0.6, 0.8)) if rows else 0
        if rows and formula != math.inf:
            variance_relations(page, quantities.notation, rows)
        return {} if formula is None else {named("mtsf"): formula}

    def _other_measures(self) -> None:
        model, notation = self.model, self.notation
        derived = {subject.measure for subject in notation.subjects} - {"failure_frequency"}
        others = [name for name in model.measures if name not in derived]
        standard = [name for name in others if name in STANDARD_MEASURES]
        others = [name for name in others if name not in standard]
        for names, heading in (
            (others, "Profit" if others == ["profit"] else "Further measures"),
            (standard, "Failure frequency, and mean up and down times"),
        ):
            if names:
                self.page.heading(heading)
            for name in names:
                self.page.equation(
                    named(name), substituted(from_value(model.measures[name]), notation.in_symbols())
                )

    def _keep_general(self, known: dict[Expr, Expr]) -> None:
        model, names = self.model, measure_names(self.model)
        measures = set(map(named, names))
        definitions = {"availability": AVAILABILITY, "unavailability": add(1, negate(AVAILABILITY))}
        definitions = {name: formula for name, formula in definitions.items() if name not in model.measures}
        definitions |= {name: from_value(model.measures[name]) for name in evaluation_order(model.measures)}
        for name, definition in definitions.items():
            needed = [leaf for leaf in leaves(definition) if isinstance(leaf, Term) or leaf in measures]
            if known.keys() >= {*needed} and (whole := written_out(definition, known)) is not None:
                known[named(name)] = whole
        self.working.general = {name: known[named(name)] for name in names if named(name) in known}

    def _outline(self) -> None:
        page, notation = self.page, self.notation
        page.note(
            "The model is too large for readable formulas with general times. The relations are given for "
            "any regenerative state i, and hold where no activity starts while another keeps its age."
        )
        opening_sections.explain_notation(page, notation, None)
        page.heading("Mean time to system failure")
        page.equation(*general_relation(notation, None))
        page.say("where the distribution is 1 at all times for a failed state, and")
        page.equation(MTSF, failure_limit(notation))
        for subject in notation.subjects:
            _introduce(page, notation, subject)
            page.equation(*general_relation(notation, subject))
            page.equation(notation.long_run(subject), long_run_limit(notation, subject))
        self._other_measures()


def _introduce(page: Page, notation: Notation, subject: Measured) -> None:
    i, t = Symbol("i"), notation.t
    function = notation.at_t(Symbol(subject.symbol.stem, "i", subject.symbol.sup))
    if subject.term == AVAILABILITY:
        page.heading("Availability")
        meaning = "the probability that the system is up at time "
    else:
        term, name = term_text(subject.term.function, subject.term.subject), subject.term.subject
        about = notation.model.details.get(subject.measure or "", Details()).description
        # The papers call their busy periods B, BI, BR and so on.
        is_busy = "busy" in f"{name} {subject.measure} {about}".lower() or (subject.measure or "")[:1] == "B"
        kind = "Expected count" if subject.is_count else "Busy period" if is_busy else "Share of time"
        page.heading(f"{kind}: {subject.measure} = {term}" if subject.measure else f"{kind}: {term}")
        meaning = f"the probability of being in a state marked '{name}' at time "
        if subject.is_count:
            meaning = f"the mean number of transitions marked '{name}' up to time "
    page.say("Let ", function, f" be {meaning}", t, ", after regeneration in ", i, " at time 0. Then")
