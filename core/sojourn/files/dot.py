"""The diagram in Graphviz's DOT language."""

from sojourn.model.formula.expression import Value, names_in, renamed
from sojourn.model.formula.tokens import MINUS_SIGNS
from sojourn.model.model import Model, State, Transition
from sojourn.model.names import shown
from sojourn.model.system.diagram import diagram_of

_LOOKS = {
    "up": 'shape=ellipse, style=filled, fillcolor="#d9ede8"',
    "degraded": 'shape=box, style="filled,rounded", fillcolor="#f7edd9"',
    "down": 'shape=hexagon, style=filled, fillcolor="#d9eaf3"',
    "failed": 'shape=box, style=filled, fillcolor="#f7e5da"',
}


def dot_text(model: Model) -> str:
    """Any model, however unfinished. `dot` lays it out afresh; `neato -n` keeps its positions."""
    model = diagram_of(model)
    chances = model.initial_chances
    lines = [
        "rankdir=LR;",
        'graph [fontname="Helvetica"];',
        'node [fontname="Helvetica"];',
        'edge [fontname="Helvetica"];',
        *([f"label={_label(model.title)}; labelloc=t;"] if model.title else []),
        *(_node(state, chances.get(state.id)) for state in model.states),
        *map(_edge, model.transitions),
    ]
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _label(text: str) -> str:
    # Graphviz reads HTML entities even in plain labels.
    return _quoted(text.replace("&", "&amp;"))


def _node(state: State, chance: Value | None) -> str:
    speeds = [
        f"{shown(clock)} ×{_factor(x, True)}" if x else f"{shown(clock)} paused" for clock, x in state.speed
    ]
    start = [f"initial chance {_factor(chance, False)}"] if chance and chance != 1 else []
    text = "\n".join([state.id, *filter(None, [state.label]), *speeds, *start])
    attributes = [f"label={_label(text)}", _LOOKS.get(state.kind, "style=dashed")]
    if chance:
        attributes.append("peripheries=2")
    if state.position:
        attributes.append(f'pos="{state.position[0]:g},{0 - state.position[1]:g}"')
    return f"{_quoted(state.id)} [{', '.join(attributes)}];"


def _edge(transition: Transition) -> str:
    factors = [value for value in (transition.probability, transition.rate) if value is not None]
    several = len(factors) + (transition.activity is not None) > 1
    texts = [_factor(value, several) for value in factors]
    if transition.activity is not None:
        texts.append(shown(transition.activity))
    return f"{_quoted(transition.source)} -> {_quoted(transition.target)} [label={_label('·'.join(texts))}];"


def _factor(value: Value, beside_another: bool) -> str:
    if not isinstance(value, str):
        return f"{value:.12g}"
    for name in names_in(value):
        value = renamed(value, name, shown(name))
    text = str(value)
    return f"({text})" if beside_another and any(sign in text for sign in "+" + MINUS_SIGNS) else text
