"""A figure as SVG. Words stay text, so they can be searched and edited in a drawing program."""

from html import escape

from sojourn.present.diagram.figure import POINTS_PER_UNIT, Figure
from sojourn.present.diagram.font import FAMILY
from sojourn.present.diagram.marks import Outline, Text
from sojourn.present.diagram.text import tidy

# Verdana, which Windows and macOS have, is as wide as the diagram's own typeface.
_FAMILIES = f"{FAMILY}, Verdana, sans-serif"


def svg_document(figure: Figure) -> str:
    box, size, points = figure.box, figure.box.size, figure.box.size * POINTS_PER_UNIT
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{points.real:.2f}pt" height="{points.imag:.2f}pt" '
        f'viewBox="{box.left:.2f} {box.top:.2f} {size.real:.2f} {size.imag:.2f}" '
        f'font-family="{_FAMILIES}" stroke="none" stroke-linejoin="round">',
        f'<rect x="{box.left:.2f}" y="{box.top:.2f}" width="{size.real:.2f}" height="{size.imag:.2f}" '
        'fill="#ffffff"/>',
    ]
    for caption, marks in figure.parts:
        lines.append(f"<g><title>{escape(tidy(caption, 80))}</title>")
        lines += [f"  {_text(mark) if isinstance(mark, Text) else _path(mark)}" for mark in marks]
        lines.append("</g>")
    return "\n".join([*lines, "</svg>\n"])


def _path(outline: Outline) -> str:
    steps = (
        ("M" if at == 0 else "L" if len(step) == 1 else "C")
        + " ".join(f"{p.real:.2f},{p.imag:.2f}" for p in step)
        for at, step in enumerate(outline.path)
    )
    style = f'fill="{outline.fill or "none"}"'
    if outline.stroke:
        style += f' stroke="{outline.stroke}" stroke-width="{outline.width:g}"'
    if outline.dashed:
        style += f' stroke-dasharray="{4 * outline.width:g} {2 * outline.width:g}"'
    return f'<path d="{" ".join(steps)}{" Z" * outline.closed}" {style}/>'


def _text(text: Text) -> str:
    """Each run is a text of its own, since some programs ignore the place of a `tspan`."""
    runs = (
        f'<text x="{left.real:.2f}" y="{left.imag:.2f}" font-size="{size:g}"'
        + ' font-style="italic"' * run.italic
        + f' xml:space="preserve">{escape(run.text)}</text>'
        for run, left, size in text.line.placed(text.centre)
    )
    weight = ' font-weight="bold"' * text.line.bold
    return f'<g fill="{text.colour}"{weight}>{"".join(runs)}</g>'
