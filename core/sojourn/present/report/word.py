"""A report as a Word document: its equations can be edited, and its numbers are fields that Word renews."""

import io
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from itertools import groupby
from typing import Any

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor

from sojourn.derivation.expression import Symbol
from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase, Picture
from sojourn.derivation.typeset.columns import column_shares
from sojourn.derivation.typeset.layout import equation_row, lines, row_of
from sojourn.derivation.typeset.linear import phrase_text
from sojourn.derivation.typeset.omml import row_omml
from sojourn.model.names import printable

_TEXT_WIDTH, _NUMBER_WIDTH, _TALLEST_PICTURE = Mm(166), Mm(14), Mm(110)
_LETTERS_IN_A_LINE, _LETTERS_IN_A_CELL = 72, 24
_MOST_LINES_KEPT_TOGETHER = 8
_SIZES = {"Normal": 11, "Title": 18, "Heading 1": 13, "Heading 2": 11, "Caption": 10}
_SVG_NAMESPACE = "http://schemas.microsoft.com/office/drawing/2016/SVG/main"
_SVG_EXTENSION = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}"


def docx_bytes(blocks: Sequence[Block], title: str) -> bytes:
    """Each picture must be there as SVG, and as PNG for programs that cannot show that."""
    document, output = _blank(title), io.BytesIO()
    for are_equations, group in groupby(blocks, lambda block: isinstance(block, Equation)):
        if are_equations:
            _equations(document, (block for block in group if isinstance(block, Equation)))
            continue
        for block in group:
            match block:
                case Heading(text, level):
                    _write(document.add_heading("", level), [text])
                case Paragraph(phrase):
                    _write(document.add_paragraph(), phrase)
                case Grid():
                    _grid(document, block)
                case Picture():
                    _picture(document, block)
    document.save(output)
    return output.getvalue()


def _blank(title: str) -> Any:
    document: Any = docx.Document()
    about, page = document.core_properties, document.sections[0]
    about.title, about.author, about.comments = printable(title)[:255], "", "Written by Sojourn"
    about.created = about.modified = datetime.now(UTC)
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(22)
    # Without this Word opens the file as one of 2007, which has no SVG.
    for setting in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(f"{{{setting.nsmap['w']}}}val", "15")
    for name, size in _SIZES.items():
        style = document.styles[name]
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.color.rgb = (
            "Times New Roman",
            Pt(size),
            RGBColor(0, 0, 0),
        )
        style.font.bold = name not in ("Normal", "Caption")
        style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(5), 1
    page.footer.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.CENTER
    _field(page.footer.paragraphs[0], "PAGE", 1)
    return document


def _xml(tag: str, rest: str = "/>") -> Any:
    return parse_xml(f"<{tag} {nsdecls('w', 'a', 'r')} {rest}")


def _field(paragraph: Any, code: str, shown: int) -> None:
    paragraph._p.append(
        _xml("w:fldSimple", f'w:instr=" {code} "><w:r><w:t>{shown}</w:t></w:r></w:fldSimple>')
    )


def _write(paragraph: Any, phrase: Phrase) -> None:
    for part in phrase:
        if isinstance(part, str):
            paragraph.add_run(printable(part))
        elif isinstance(part, Symbol) and not (part.sup or part.accent):
            paragraph.add_run(printable(part.stem)).italic = len(part.stem) == 1 and part.stem.isalpha()
            paragraph.add_run(printable(part.sub)).font.subscript = True
        else:
            for line in lines(row_of(part, flat=True), _LETTERS_IN_A_CELL):
                paragraph._p.append(parse_xml(row_omml(line)))


def _table(document: Any, widths: Sequence[float]) -> Any:
    table = document.add_table(0, len(widths))
    table.autofit, table.alignment = False, WD_TABLE_ALIGNMENT.CENTER
    for column, width in zip(table.columns, widths, strict=True):
        column.width = int(width)
    return table


def _equations(document: Any, equations: Iterable[Equation]) -> None:
    """A table without lines sets each number beside its equation, as journals' templates do."""
    table = _table(document, [_TEXT_WIDTH - _NUMBER_WIDTH, _NUMBER_WIDTH])
    for equation in equations:
        row, broken = table.add_row(), list(lines(equation_row(equation), _LETTERS_IN_A_LINE))
        if len(broken) <= _MOST_LINES_KEPT_TOGETHER:
            row._tr.get_or_add_trPr().append(_xml("w:cantSplit"))
        body, number = row.cells
        for place, line in enumerate(broken):
            paragraph = body.add_paragraph() if place else body.paragraphs[0]
            paragraph.paragraph_format.left_indent = Mm(10 if place else 3)
            paragraph._p.append(parse_xml(row_omml(line, display=True)))
        number.vertical_alignment, label = WD_CELL_VERTICAL_ALIGNMENT.CENTER, number.paragraphs[0]
        label.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        label.add_run("(")
        _field(label, r"SEQ Equation \* ARABIC", equation.number)
        label.add_run(")")


def _caption(document: Any, word: str, block: Grid | Picture) -> Any:
    paragraph = document.add_paragraph(f"{word} ", "Caption")
    paragraph.alignment, paragraph.paragraph_format.space_before = WD_ALIGN_PARAGRAPH.CENTER, Pt(6)
    _field(paragraph, rf"SEQ {word} \* ARABIC", block.number)
    _write(paragraph, [". ", *block.caption])
    return paragraph


def _grid(document: Any, grid: Grid) -> None:
    _caption(document, "Table", grid).paragraph_format.keep_with_next = True
    table = _table(document, [share * _TEXT_WIDTH for share in column_shares(grid)])
    for place, phrases in enumerate([[[title] for title in grid.columns], *grid.rows]):
        row, last = table.add_row(), place == len(grid.rows)
        row._tr.get_or_add_trPr().extend(map(_xml, ["w:cantSplit", "w:tblHeader"][: 1 if place else 2]))
        sides = ["top", "bottom"] if place == 0 else ["bottom"] * last
        rules = "".join(f'<w:{side} w:val="single" w:sz="6" w:color="000000"/>' for side in sides)
        for cell, phrase in zip(row.cells, phrases, strict=True):
            cell._tc.get_or_add_tcPr().append(_xml("w:tcBorders", f">{rules}</w:tcBorders>"))
            form = cell.paragraphs[0].paragraph_format
            form.space_before = form.space_after = Pt(1.5)
            form.keep_with_next = not last and (place == 0 or len(grid.rows) <= 12)
            _write(cell.paragraphs[0], phrase)
    document.add_paragraph().paragraph_format.space_after = 0


def _picture(document: Any, picture: Picture) -> None:
    paragraph = document.add_paragraph()
    paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    shape = paragraph.add_run().add_picture(io.BytesIO(picture.contents[".png"]))
    scale = min(1, _TEXT_WIDTH / shape.width, _TALLEST_PICTURE / shape.height)
    shape.width, shape.height = int(scale * shape.width), int(scale * shape.height)
    shape._inline.docPr.set("descr", printable(phrase_text(picture.caption)))
    name = PackURI(f"/word/media/{picture.name}.svg")
    drawing = Part(name, "image/svg+xml", picture.contents[".svg"], document.part.package)
    link = document.part.relate_to(drawing, RELATIONSHIP_TYPE.IMAGE)
    svg = f'<asvg:svgBlip xmlns:asvg="{_SVG_NAMESPACE}" r:embed="{link}"/>'
    (bitmap,) = shape._inline.xpath(".//a:blip")
    bitmap.append(_xml("a:extLst", f'><a:ext uri="{_SVG_EXTENSION}">{svg}</a:ext></a:extLst>'))
    _caption(document, "Figure", picture)
