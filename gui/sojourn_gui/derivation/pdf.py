"""A report as PDF. Qt sets the text, and the figures are laid over it as the vector drawings they are."""

import io
from collections.abc import Callable, Sequence

from pypdf import PageObject, PdfReader, PdfWriter, Transformation
from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextCursor,
    QTextFormat,
)

from sojourn.derivation.page import Block, Equation, Grid, Heading, Picture
from sojourn_gui.derivation.boxes import serif
from sojourn_gui.derivation.sheet import PageDocument

_EM = 14
_DPI = 96
_MARGIN_MILLIMETRES = 20
_FOOTER = 24
_ROWS_KEPT_WHOLE = 12
_POINTS_PER_PIXEL = 72 / _DPI
_WIDEST_PICTURE, _TALLEST_PICTURE = 0.92, 0.62
"""As shares of the width of the text."""


def pdf_bytes(blocks: Sequence[Block], title: str, breathe: Callable[[], None]) -> bytes:
    """`breathe` is called after each block and page, and may raise to stop the work."""
    output = QBuffer()
    output.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(output)
    writer.setTitle(title)
    writer.setCreator("Sojourn")
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(*[_MARGIN_MILLIMETRES] * 4), QPageLayout.Unit.Millimeter)
    area = QRectF(0, 0, writer.width(), writer.height() - _FOOTER)

    sheet = PageDocument(_EM)
    sheet.setDocumentMargin(0)
    sheet.setPageSize(area.size())
    drawings: dict[int, PageObject] = {}
    for place, block in enumerate(blocks):
        if isinstance(block, Picture):
            drawings[place] = PdfReader(io.BytesIO(block.contents[".pdf"])).pages[0]
        sheet.append(block, _size(drawings[place], area.width()) if place in drawings else None)
        breathe()
    _keep_together(sheet)

    # The editor's own palette may be dark.
    context = QAbstractTextDocumentLayout.PaintContext()
    context.palette.setColor(QPalette.ColorRole.Text, QColor("black"))
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for page in range(sheet.pageCount()):
            if page:
                writer.newPage()
            context.clip = area.translated(0, page * area.height())
            painter.save()
            painter.translate(0, -context.clip.top())
            painter.setClipRect(context.clip)
            sheet.documentLayout().draw(painter, context)
            _draw_numbers(painter, sheet, context.clip)
            painter.restore()
            painter.setFont(serif(_EM - 2))
            centred = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
            painter.drawText(area.adjusted(0, 0, 0, _FOOTER), centred, str(page + 1))
            breathe()
    document, result = PdfWriter(clone_from=io.BytesIO(output.data().data())), io.BytesIO()
    for place, drawing in drawings.items():
        size = _size(drawing, area.width())
        before, top = divmod(_line(sheet, sheet.starts[place]).top() + 1, area.height())
        corner = QPointF((area.width() - size.width()) / 2, top + size.height()) * _POINTS_PER_PIXEL
        corner += writer.pageLayout().paintRectPoints().topLeft()
        target, scale = document.pages[int(before)], size.width() * _POINTS_PER_PIXEL / drawing.mediabox.width
        placing = Transformation().scale(scale).translate(corner.x(), target.mediabox.height - corner.y())
        target.merge_transformed_page(drawing, placing)
        target.compress_content_streams()
        breathe()
    document.write(result)
    return result.getvalue()


def _size(drawing: PageObject, room: float) -> QSizeF:
    size = QSizeF(drawing.mediabox.width, drawing.mediabox.height) / _POINTS_PER_PIXEL
    return size * min(1, _WIDEST_PICTURE * room / size.width(), _TALLEST_PICTURE * room / size.height())


def _line(sheet: PageDocument, position: int, *, last: bool = False) -> QRectF:
    """The first or last line of the paragraph at that position."""
    paragraph = sheet.findBlock(position)
    top, layout = sheet.documentLayout().blockBoundingRect(paragraph).top(), paragraph.layout()
    return layout.lineAt(layout.lineCount() - 1 if last else 0).rect().translated(0, top)


def _draw_numbers(painter: QPainter, sheet: PageDocument, page: QRectF) -> None:
    painter.setFont(serif(_EM))
    for block, start in zip(sheet.blocks, sheet.starts, strict=True):
        if isinstance(block, Equation) and page.contains((line := _line(sheet, start, last=True)).center()):
            line.setRight(page.right())
            painter.drawText(
                line, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, f"({block.number})"
            )


def _keep_together(sheet: PageDocument) -> None:
    """A heading stays with its text, and a caption with its figure or table; a short table stays whole."""

    def page_of(position: int) -> int:
        return int((_line(sheet, position).top() + 1) // sheet.pageSize().height())

    def last_kept(place: int) -> int:
        paragraph = sheet.findBlock(sheet.starts[place])
        if isinstance(block := sheet.blocks[place], Heading) and sheet.blocks[place + 1 :]:
            return last_kept(place + 1)
        steps = int(isinstance(block, Picture))
        if isinstance(block, Grid):
            steps = len(block.columns) * (1 + (len(block.rows) if len(block.rows) <= _ROWS_KEPT_WHOLE else 1))
        for _ in range(steps):
            paragraph = paragraph.next()
        return paragraph.position()

    for place, start in enumerate(sheet.starts):
        if page_of(start) < page_of(last_kept(place)):
            cursor = QTextCursor(sheet.findBlock(start))
            form = cursor.blockFormat()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            cursor.setBlockFormat(form)
