"""A report as PDF."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, Qt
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

from sojourn.derivation.page import Block, Heading
from sojourn_gui.derivation.boxes import serif
from sojourn_gui.derivation.sheet import PageDocument

_EM = 14
_DPI = 96
_MARGIN_MILLIMETRES = 20
_FOOTER = 24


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
    for block in blocks:
        sheet.append(block)
        breathe()
    _keep_headings_with_text(sheet)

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
            painter.restore()
            painter.setFont(serif(_EM - 2))
            centred = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignBottom
            painter.drawText(area.adjusted(0, 0, 0, _FOOTER), centred, str(page + 1))
            breathe()
    return bytes(output.data().data())


def _keep_headings_with_text(sheet: PageDocument) -> None:
    def page_of(position: int) -> int:
        line = sheet.findBlock(position)
        top = sheet.documentLayout().blockBoundingRect(line).top() + line.layout().lineAt(0).y()
        return int((top + 1) // sheet.pageSize().height())

    for place, block in enumerate(sheet.blocks):
        following = next(
            (
                later
                for later in range(place, len(sheet.blocks))
                if not isinstance(sheet.blocks[later], Heading)
            ),
            place,
        )
        # One past a start lies inside a table.
        if isinstance(block, Heading) and page_of(sheet.starts[place]) < page_of(sheet.starts[following] + 1):
            cursor = QTextCursor(sheet.findBlock(sheet.starts[place]))
            form = cursor.blockFormat()
            form.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
            cursor.setBlockFormat(form)
