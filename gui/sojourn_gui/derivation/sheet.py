"""A page of blocks as a text document, whose lines Qt breaks between the pieces of each formula."""

import math
from bisect import bisect_right
from functools import cache

from PySide6.QtCore import QObject, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QFontMetricsF,
    QPainter,
    QPyTextObject,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTableCellFormat,
    QTextTableFormat,
)

from sojourn.derivation.page import Block, Equation, Grid, Heading, Paragraph, Phrase, Picture, full_caption
from sojourn.derivation.typeset.layout import Row, equation_row, pieces, row_of
from sojourn_gui.derivation.boxes import MathBox, row_box, serif

_FORMULA = QTextFormat.ObjectTypes.UserObject.value + 1
_PIECE = QTextFormat.Property.UserProperty.value + 1
_HEADING_SIZES = 1.7, 1.2, 1.05
_OBJECT = "\N{OBJECT REPLACEMENT CHARACTER}"


@cache
def _descent(pixels: int) -> int:
    return QFontMetrics(serif(pixels)).descent()


class _Formulas(QPyTextObject):
    """Measures and paints the pieces. One that is wider than the text is scaled down to fit."""

    def __init__(self, em: int, parent: QObject) -> None:
        super().__init__(parent)
        self.em = em
        self.boxes: list[tuple[MathBox, int]] = []
        self.colour = QColor("black")
        self._ascent = QFontMetricsF(serif(em)).ascent()

    def format_for(self, box: MathBox) -> QTextCharFormat:
        """Qt lowers an object by the descent of its font, so the font is as large as the box needs."""
        form = QTextCharFormat()
        form.setObjectType(_FORMULA)
        form.setVerticalAlignment(QTextCharFormat.VerticalAlignment.AlignBaseline)
        form.setFont(serif(math.ceil(self.em * max(1, (box.descent + 0.2) / _descent(100) * 100))))
        form.setProperty(_PIECE, len(self.boxes))
        self.boxes.append((box, _descent(form.font().pixelSize())))
        return form

    def intrinsicSize(self, doc: QTextDocument, posInDocument: int, format: QTextFormat) -> QSizeF:
        box, descent = self.boxes[format.intProperty(_PIECE)]
        room = max(doc.pageSize().width() - 2 * doc.documentMargin() - 3.2 * self.em, 8 * self.em)
        em = min(self.em, room / max(box.width, 1))
        return QSizeF(box.width * em, max(self._ascent, (box.ascent + 0.2) * em) + descent)

    def drawObject(
        self,
        painter: QPainter,
        rect: QRectF | QRect,
        doc: QTextDocument,
        posInDocument: int,
        format: QTextFormat,
    ) -> None:
        box, descent = self.boxes[format.intProperty(_PIECE)]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(self.colour)
        box.paint(painter, QPointF(rect.left(), rect.bottom() - descent), rect.width() / box.width)
        painter.restore()


class PageDocument(QTextDocument):
    def __init__(self, em: int, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.setUndoRedoEnabled(False)
        self.setUseDesignMetrics(True)
        self.setDefaultFont(serif(em))
        self.blocks: list[Block] = []
        self.starts: list[int] = []
        """Where each block begins in the text."""
        self._em = em
        self._formulas = _Formulas(em, self)
        self.documentLayout().registerHandler(_FORMULA, self._formulas)
        self._cursor = QTextCursor(self)
        self._line_is_free = True

    def set_ink(self, colour: QColor) -> None:
        self._formulas.colour = colour

    def between(self, first: int, last: int) -> list[Block]:
        """The blocks that a stretch of the text touches."""
        return self.blocks[max(bisect_right(self.starts, first) - 1, 0) : bisect_right(self.starts, last)]

    def append(self, block: Block, size: QSizeF | None = None) -> None:
        """A picture needs its `size`."""
        self._cursor.beginEditBlock()
        self.starts.append(self._cursor.position() + (not self._line_is_free))
        self.blocks.append(block)
        match block:
            case Heading(text, level):
                self._begin_line(above=1.0 if self.blocks[1:] else 0, below=0.35)
                self._cursor.insertText(text, self._bold(_HEADING_SIZES[level]))
            case Paragraph(phrase):
                self._begin_line(above=0.4, below=0.4)
                self._write(phrase)
            case Equation():
                self._begin_line(above=0.1, below=0.1, hanging=True, numbered=bool(block.number))
                self._write_formula(equation_row(block))
            case Grid():
                self._write_caption(block)
                self._write_grid(block)
            case Picture() if size:
                # Only room is made here. The drawing is laid over the finished page.
                self._begin_line(above=0.6, below=0, centred=True)
                box = MathBox(size.width() / self._em, size.height() / self._em)
                self._cursor.insertText(_OBJECT, self._formulas.format_for(box))
                self._write_caption(block)
        self._cursor.endEditBlock()

    def _begin_line(
        self,
        *,
        above: float,
        below: float,
        hanging: bool = False,
        numbered: bool = False,
        centred: bool = False,
    ) -> None:
        form = QTextBlockFormat()
        form.setRightMargin(3 * self._em * numbered)
        if centred:
            form.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        form.setTopMargin(above * self._em)
        form.setBottomMargin(below * self._em)
        if hanging:
            form.setLeftMargin(3 * self._em)
            form.setTextIndent(-1.8 * self._em)
        if self._line_is_free:
            self._cursor.setBlockFormat(form)
        else:
            self._cursor.insertBlock(form, QTextCharFormat())
        self._line_is_free = False

    def _write_caption(self, block: Grid | Picture) -> None:
        if block.number:
            self._begin_line(above=0.5, below=0.5 * isinstance(block, Picture), centred=True)
            self._write(full_caption(block))

    def _bold(self, size: float) -> QTextCharFormat:
        font, form = serif(round(size * self._em)), QTextCharFormat()
        font.setWeight(QFont.Weight.Bold)
        form.setFont(font)
        return form

    def _write(self, phrase: Phrase) -> None:
        for part in phrase:
            if isinstance(part, str):
                self._cursor.insertText(part, QTextCharFormat())
            else:
                self._write_formula(row_of(part, flat=True))

    def _write_formula(self, row: Row) -> None:
        for piece in pieces(row):
            form = self._formulas.format_for(row_box(piece))
            self._cursor.insertText(_OBJECT, form)

    def _write_grid(self, grid: Grid) -> None:
        form = QTextTableFormat()
        form.setBorder(0)
        if grid.number:
            form.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        form.setBorderCollapse(True)
        form.setCellSpacing(0)
        form.setHeaderRowCount(1)
        form.setTopMargin(0.4 * self._em)
        form.setBottomMargin(0.4 * self._em)
        table = self._cursor.insertTable(len(grid.rows) + 1, len(grid.columns), form)
        for row, cells in enumerate([grid.columns, *grid.rows]):
            for column, content in enumerate(cells):
                cell = table.cellAt(row, column)
                cell.setFormat(self._cell_format(ruled=row in (0, len(grid.rows))))
                self._cursor.setPosition(cell.firstPosition())
                if isinstance(content, str):
                    self._cursor.insertText(content, self._bold(1))
                else:
                    self._write(content)
        self._cursor.movePosition(QTextCursor.MoveOperation.End)
        self._line_is_free = True

    def _cell_format(self, *, ruled: bool) -> QTextTableCellFormat:
        form = QTextTableCellFormat()
        form.setPadding(0.03 * self._em)
        form.setRightPadding(0.9 * self._em)
        if ruled:
            form.setBottomBorder(1)
            form.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            form.setBottomBorderBrush(QColor("gray"))
        return form
