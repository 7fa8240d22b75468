"""Splitting a system into parts that are independent of one another."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sojourn.model import limits
from sojourn.model.arrays import Ints
from sojourn.model.compiled import CompiledModel, parameter_values
from sojourn.model.distributions.laws import Law
from sojourn.model.distributions.moments import law_at
from sojourn.model.formula.conditions import condition_names
from sojourn.model.formula.expression import Term, term_text
from sojourn.model.model import Model
from sojourn.model.progress import Progress, quietly
from sojourn.model.system.description import System, UnitKind
from sojourn.model.system.diagram import as_diagram, expanded, structure_of
from sojourn.model.system.group import InService
from sojourn.model.system.size import estimated_states
from sojourn.model.system.structure import Structure, linked_kinds
from sojourn.solver.measures import Measures, is_question
from sojourn.solver.net_building import build_net
from sojourn.solver.numerics.arrays import closed_classes
from sojourn.solver.process import NetProcess
from sojourn.solver.quantities import Quantities, QuantityKey
from sojourn.solver.simulation.engine import Effort
from sojourn.solver.terms import Terms, terms_of

# A Markov chain up to this size is solved whole in a moment, which gives each state's probability too.
_MOST_STATES_TOGETHER = 2000
_MOST_COPIES = 1000
# Of a mean by its formula or, for the Gompertz, by special functions.
_ERROR_OF_MEANS = 1e-13


class _Built(NamedTuple):
    measures: Measures
    levels: list[InService]
    level: Ints
    steps: list[tuple[int, int]]
    process: NetProcess


class Subsystem:
    """Some kinds of unit as a system of their own, of which there are `copies`.

    `levels` are the numbers in service that it can have, `built.level` gives that of each state, and `steps`
    are the pairs of levels between which it moves. `texts` are the system's terms that concern it.
    """

    def __init__(
        self,
        model: Model,
        kinds: Sequence[UnitKind],
        copies: int,
        used: Iterable[QuantityKey],
        effort: Effort,
    ) -> None:
        assert model.system is not None
        self.model, self.copies, self.effort, whole = model, copies, effort, model.system
        self.names = [kind.name for kind in kinds]
        crews = tuple(crew for crew in whole.crews if any(crew.name in kind.crews for kind in kinds))
        shocks = tuple(shock for shock in whole.shocks if shock.units[0] in self.names)
        self.system = system = System(tuple(kinds), crews, shocks, works=1, while_failed="run")
        terms = [key for key in used if isinstance(key, Term) and not is_question(key)]
        self.texts = {
            t: term_text(t.function, t.subject) for t in terms if t.subject in system.subjects[t.function]
        }

    @property
    def process(self) -> NetProcess:
        return self.built.process

    @property
    def levels(self) -> list[InService]:
        return self.built.levels

    @property
    def steps(self) -> list[tuple[int, int]]:
        return self.built.steps

    def long_run(self, progress: Progress) -> Quantities:
        return self.process.long_run(progress)

    @cached_property
    def built(self) -> _Built:
        formulas = [*self.texts.values(), *(f"1 - {text}" for text in self.texts.values())]
        wanted = {text: text for text in (*formulas, *(term_text("mean", name) for name in self.names))}
        part = replace(self.model, system=self.system, measures=dict(wanted))
        diagram = as_diagram(part, expanded(part, structure_of(part), limits.SYSTEM_STATES, quietly))
        measures, compiled = Measures(diagram, formulas), CompiledModel(diagram)

        counts = [dict(tag.rpartition("=")[::2] for tag in state.tags) for state in diagram.states]
        in_service = [tuple((name, int(count.get(name, 0))) for name in self.names) for count in counts]
        levels: list[InService] = list(dict.fromkeys(in_service))
        level = np.array([levels.index(numbers) for numbers in in_service])
        pairs = zip(level[compiled.source].tolist(), level[compiled.target].tolist(), strict=True)
        steps = [(a, b) for a, b in dict.fromkeys(pairs) if a != b]

        asked = terms_of(diagram, measures.used)
        sets = dict(zip(asked.keys, asked.members[: asked.shares // 2], strict=False))
        sets |= {level_key(number): level == number for number in range(len(levels))}
        followed = Terms(sets, [*asked.tags, *(step_key(*step).subject for step in steps)])
        net = build_net(compiled, compiled.valid_numbers().table, followed.tags, followed.members)
        level = level[net.origin]
        for column, (a, b) in enumerate(steps, len(asked.tags)):
            net.moves.counts[:, column] = (level[net.moves.source] == a) & (level[net.moves.target] == b)
        return _Built(measures, levels, level, steps, NetProcess(net, followed, self.effort))

    def may_be_periodic(self) -> bool:
        net = self.process.net
        if not any(clock.law().atoms for clock in net.clocks):
            return False
        _, closed = closed_classes(net.size, net.moves.source, net.moves.target, net.starts)
        return any(net.rigid_clocks(closed == number).any() for number in range(closed.max() + 1))


class AlternatingUnit(Subsystem):
    """One simple unit that never waits. In the long run it is an alternating renewal process, which is up
    for the share u/(u + d) and fails 1/(u + d) times per unit time, for the mean life u and repair time d."""

    laws: tuple[Law, Law]

    @property
    def levels(self) -> list[InService]:
        return [((self.names[0], 1),), ((self.names[0], 0),)]

    @property
    def steps(self) -> list[tuple[int, int]]:
        return [(0, 1), (1, 0)]

    def long_run(self, progress: Progress) -> Quantities:
        up, down = (law.moments()[0] for law in self.laws)
        if self.texts or self.effort.always:
            return super().long_run(progress)
        keys = level_key(0), level_key(1), step_key(0, 1), step_key(1, 0)
        values = np.array([[up], [down], [1], [1]]) / (up + down)
        return Quantities(dict(zip(keys, values, strict=True)), "mean times", np.array([_ERROR_OF_MEANS]))

    def may_be_periodic(self) -> bool:
        return all(law.atoms for law in self.laws) and super().may_be_periodic()


def _part(
    model: Model, kinds: Sequence[UnitKind], copies: int, used: Iterable[QuantityKey], effort: Effort
) -> Subsystem:
    (kind, *others), alone = kinds, AlternatingUnit(model, kinds, copies, used, effort)
    plain = UnitKind(kind.name, life=kind.life, repair=kind.repair)
    if kind == plain and kind.life and kind.repair and not (others or alone.system.shocks):
        parameters = parameter_values(model)
        alone.laws = (
            law_at(model.activities[kind.life], parameters),
            law_at(model.activities[kind.repair], parameters),
        )
        if all(0 < law.moments()[0] < np.inf for law in alone.laws):
            return alone
    return Subsystem(model, kinds, copies, used, effort)


def level_key(number: int) -> Term:
    return Term("level", str(number))


def step_key(before: int, after: int) -> Term:
    return Term("count", f"\0{before}>{after}")


def independent_parts(model: Model, used: Sequence[QuantityKey], effort: Effort) -> list[Subsystem]:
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
    parts = [_part(model, kinds, copies, used, effort) for kinds, copies in pieces]
    # Two fixed cycles keep their distance for ever, so their shares of time do not multiply.
    periodic = [at for at, part in enumerate(parts) if part.may_be_periodic()]
    if sum(parts[at].copies for at in periodic) > 1:
        kinds = [kind for kind in system.units if any(kind in groups[at] for at in periodic)]
        parts = [part for at, part in enumerate(parts) if at not in periodic]
        parts += [Subsystem(model, kinds, 1, used, effort)] if parts else []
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
