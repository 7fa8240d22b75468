"""Splitting a system into parts that are independent of one another."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from sojourn.model import limits
from sojourn.model.compiled import CompiledModel
from sojourn.model.formula.conditions import condition_names
from sojourn.model.formula.expression import Term, term_text
from sojourn.model.model import Model
from sojourn.model.progress import quietly
from sojourn.model.system.description import System, UnitKind
from sojourn.model.system.diagram import as_diagram, expanded, structure_of
from sojourn.model.system.group import InService
from sojourn.model.system.size import estimated_states
from sojourn.model.system.structure import Structure, linked_kinds
from sojourn.solver.measures import Measures, is_question
from sojourn.solver.net_building import build_net
from sojourn.solver.numerics.arrays import closed_classes
from sojourn.solver.process import NetProcess
from sojourn.solver.quantities import Key
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.terms import Terms, terms_of

# A Markov chain up to this size is solved whole in a moment, which gives each state's probability too.
_MOST_STATES_TOGETHER = 2000
_MOST_COPIES = 1000


class Part:
    """Some kinds of unit as a system of their own, of which there are `copies`.

    `levels` are the numbers in service that it can have, `level` gives that of each state, and `steps` are
    the pairs of levels between which it moves. `texts` are the system's terms that concern it.
    """

    def __init__(
        self, model: Model, kinds: Sequence[UnitKind], copies: int, used: Iterable[Key], effort: Effort
    ) -> None:
        assert model.system is not None
        self.copies, names, whole = copies, [kind.name for kind in kinds], model.system
        crews = tuple(crew for crew in whole.crews if any(crew.name in kind.crews for kind in kinds))
        shocks = tuple(shock for shock in whole.shocks if shock.units[0] in names)
        system = System(tuple(kinds), crews, shocks, works=1, while_failed="run")
        terms = [key for key in used if isinstance(key, Term) and not is_question(key)]
        self.texts = {
            t: term_text(t.function, t.subject) for t in terms if t.subject in system.subjects[t.function]
        }
        formulas = [*self.texts.values(), *(f"1 - {text}" for text in self.texts.values())]
        measures = {text: text for text in (*formulas, *(term_text("mean", name) for name in names))}
        part = replace(model, system=system, measures=dict(measures))
        diagram = as_diagram(part, expanded(part, structure_of(part), limits.SYSTEM_STATES, quietly))
        self.measures, compiled = Measures(diagram, formulas), CompiledModel(diagram)
        counts = [dict(tag.rpartition("=")[::2] for tag in state.tags) for state in diagram.states]
        in_service = [tuple((name, int(count.get(name, 0))) for name in names) for count in counts]
        self.levels: list[InService] = list(dict.fromkeys(in_service))
        self.level = np.array([self.levels.index(level) for level in in_service])
        pairs = zip(self.level[compiled.source].tolist(), self.level[compiled.target].tolist(), strict=True)
        self.steps = [(a, b) for a, b in dict.fromkeys(pairs) if a != b]
        asked = terms_of(diagram, self.measures.used)
        sets = dict(zip(asked.keys, asked.members[: asked.shares // 2], strict=False))
        sets |= {level_key(number): self.level == number for number in range(len(self.levels))}
        followed = Terms(sets, [*asked.tags, *(step_key(*step).subject for step in self.steps)])
        net = build_net(compiled, compiled.valid_numbers().table, followed.tags, followed.members)
        self.level = self.level[net.origin]
        for column, (a, b) in enumerate(self.steps, len(asked.tags)):
            net.moves.counts[:, column] = (self.level[net.moves.source] == a) & (
                self.level[net.moves.target] == b
            )
        self.process = NetProcess(net, followed, effort)

    def may_be_periodic(self) -> bool:
        net = self.process.net
        if not any(clock.law().atoms for clock in net.clocks):
            return False
        _, closed = closed_classes(net.size, net.moves.source, net.moves.target, net.starts)
        return any(net.rigid_clocks(closed == number).any() for number in range(closed.max() + 1))


def level_key(number: int) -> Term:
    return Term("level", str(number))


def step_key(before: int, after: int) -> Term:
    return Term("count", f"\0{before}>{after}")


def independent_parts(model: Model, used: Sequence[Key], effort: Effort) -> list[Part]:
    """Of a sound system. The list is empty if it is better solved whole, or must be."""
    system = model.system
    if system is None or system.while_failed != "run" or model.phases:
        return []
    structure, groups = structure_of(model), linked_kinds(system)
    pieces = [_single(structure, kinds) for kinds in groups]
    ageing = sum(
        copies
        for kinds, copies in pieces
        if any(not model.activities[a].is_exponential for k in kinds for a in k.activities)
    )
    if sum(copies for _, copies in pieces) < 2:
        return []
    if ageing < 2 and (
        len(groups) == 1 or estimated_states(structure, model.activities) <= _MOST_STATES_TOGETHER
    ):
        return []
    parts = [Part(model, kinds, copies, used, effort) for kinds, copies in pieces]
    # Two fixed cycles keep their distance for ever, so their shares of time do not multiply.
    periodic = [at for at, part in enumerate(parts) if part.may_be_periodic()]
    if sum(parts[at].copies for at in periodic) > 1:
        kinds = [kind for kind in system.units if any(kind in groups[at] for at in periodic)]
        parts = [part for at, part in enumerate(parts) if at not in periodic]
        parts += [Part(model, kinds, 1, used, effort)] if parts else []
    return parts


def _single(structure: Structure, kinds: list[UnitKind]) -> tuple[list[UnitKind], int]:
    """One unit and their number, if the group is only so many units that ignore each other."""
    kind, count = kinds[0], structure.count(kinds[0])
    linked = (
        len(kinds) > 1 or kind.crews or any(kind.name in shock.units for shock in structure.system.shocks)
    )
    if linked or structure.varies(kind) or kind.name in condition_names(kind.load):
        return kinds, 1
    if not 0 < count <= min(_MOST_COPIES, structure.running(kind, {})):
        return kinds, 1
    return [kind._replace(count=1, running=None)], count
