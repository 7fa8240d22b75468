"""A condition such as `works` as a reliability block diagram: groups in series, in parallel or k out of n."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from sojourn.model.errors import ModelError
from sojourn.model.formula.conditions import is_logical, parse_condition
from sojourn.model.formula.expression import Call, Name, Node, Number, Sum, Value


class Leaf(NamedTuple):
    """At least so many units of a kind are in service. `least` may be a parameter."""

    kind: str
    least: int | str


class Gate(NamedTuple):
    needed: Literal["all", "any"] | int
    parts: tuple["Gate | Leaf", ...]

    def without(self, kind: str) -> "Gate":
        parts = (part.without(kind) if isinstance(part, Gate) else part for part in self.parts)
        return self._replace(
            parts=tuple(p for p in parts if (p.parts if isinstance(p, Gate) else p.kind != kind))
        )

    def with_leaf(self, old: Leaf, new: Leaf) -> "Gate":
        parts = (p.with_leaf(old, new) if isinstance(p, Gate) else new if p == old else p for p in self.parts)
        return self._replace(parts=tuple(parts))

    def with_part(self, at: int, *new: "Gate | Leaf") -> "Gate":
        return self._replace(parts=(*self.parts[:at], *new, *self.parts[at + 1 :]))


def read_tree(condition: Value | None, kinds: Collection[str]) -> Gate | None:
    """None for a condition that is not of this form."""
    try:
        tree = Gate("all", ()) if condition is None else _read(parse_condition(condition), kinds)
    except ModelError:
        return None
    return Gate("all", (tree,)) if isinstance(tree, Leaf) else tree


def _read(node: Node, kinds: Collection[str]) -> Gate | Leaf:
    match node:
        case Name(name) if name in kinds:
            return Leaf(name, 1)
        case Call(">=", (Name(name), Number(least))) if name in kinds and least.is_integer():
            return Leaf(name, int(least))
        case Call(">=", (Name(name), Name(least))) if name in kinds and least not in kinds:
            return Leaf(name, least)
        case Call("and" | "or" as word, parts):
            return Gate("all" if word == "and" else "any", tuple(_read(part, kinds) for part in parts))
        case Call(">=", (Sum(terms), Number(k))) if k.is_integer() and all(
            s == "+" and is_logical(t) for s, t in terms
        ):
            return Gate(int(k), tuple(_read(term, kinds) for _, term in terms))
    raise ModelError("")


def tree_text(tree: Gate | Leaf) -> str:
    if isinstance(tree, Leaf):
        return f"{tree.kind} >= {tree.least}"
    if len(tree.parts) < 2:
        return "".join(map(tree_text, tree.parts))
    if isinstance(tree.needed, int):
        return (
            " + ".join(f"({tree_text(part)})" for part in tree.parts)
            + f" >= {min(tree.needed, len(tree.parts))}"
        )
    texts = (tree_text(part) if isinstance(part, Leaf) else f"({tree_text(part)})" for part in tree.parts)
    return (" and " if tree.needed == "all" else " or ").join(texts)
