"""List entries that show ε_D and ε_S with subscripts, as the plots do."""

import html

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF
from PySide6.QtGui import QPainter, QPalette, QTextDocument
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from dsbp_gui.ui.widgets.labels import subscripts


class SubscriptDelegate(QStyledItemDelegate):
    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        self.initStyleOption(option := QStyleOptionViewItem(option), index)
        style, text = option.widget.style(), option.text
        box = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, option, option.widget)
        option.text = ""
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, option.widget)
        is_selected = option.state & QStyle.StateFlag.State_Selected
        colour = option.palette.color(
            QPalette.ColorRole.HighlightedText if is_selected else QPalette.ColorRole.Text
        )
        document = QTextDocument()
        document.setDocumentMargin(0)
        document.setDefaultFont(option.font)
        document.setHtml(
            f'<span style="color: {colour.name()}">{subscripts(html.escape(text))}</span>'
        )
        painter.save()
        painter.translate(box.left() + 3, box.center().y() + 1 - document.size().height() / 2)
        document.drawContents(painter, QRectF(0, 0, box.width() - 3, document.size().height()))
        painter.restore()
