"""A condition as a decision diagram, grown as it is walked.

Giving values to the kinds in a fixed order and sharing equal remainders makes an ordered multi-valued
decision diagram (Bryant, "Graph-based algorithms for Boolean function manipulation", 1986).
"""

import math
from collections.abc import Sequence

from sojourn.model.errors import Diagnostic, ModelError
from sojourn.model.formula.conditions import substituted
from sojourn.model.formula.expression import Node, Number


class Decision:
    """What remains of the condition `key` when some kinds are known. `holds` is None until it is settled."""

    def __init__(self, node: Node, key: str, shared: dict[Node, "Decision"] | None = None) -> None:
        self.node, self.key = node, key
        self.holds = bool(node.value) if isinstance(node, Number) else None
        if isinstance(node, Number) and math.isnan(node.value):
            message = f"The condition '{key}' is undefined for some numbers of units in service."
            raise ModelError([Diagnostic(message, "system", key)])
        self._shared = {} if shared is None else shared
        self._children: dict[tuple[tuple[str, int], ...], Decision] = {}

    def given(self, in_service: tuple[tuple[str, int], ...]) -> "Decision":
        """The remainder when these kinds have so many units in service."""
        if (child := self._children.get(in_service)) is None:
            if len(in_service) > 1:  # One kind at a time, so that remainders are shared.
                child = self.given(in_service[:-1]).given(in_service[-1:])
            elif (child := self._shared.get(node := substituted(self.node, dict(in_service)))) is None:
                child = self._shared[node] = Decision(node, self.key, self._shared)
            self._children[in_service] = child
        return child

    def holds_with(self, groups: Sequence[tuple[tuple[str, int], ...]]) -> bool:
        decision = self
        for in_service in groups:
            decision = decision._children.get(in_service) or decision.given(in_service)
        return bool(decision.holds)
