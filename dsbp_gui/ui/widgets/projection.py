"""How much larger text is set in a presentation, so that it reads from the back of a room."""

import numpy as np
from PySide6.QtWidgets import QApplication, QWidget

# Text grows with the screen, until the tools beside the graph take all that the sidebar gave up.
_HEIGHTS, _MAGNIFICATIONS = (540, 768, 1080), (1.2, 1.5, 1.84)


def magnification_for(screen_height: int) -> float:
    return round(float(np.interp(screen_height, _HEIGHTS, _MAGNIFICATIONS)), 2)


def magnify_text(widget: QWidget, magnification: float) -> None:
    """Enlarge what is read in a widget. Its controls, which only the presenter uses, stay small."""
    points = QApplication.font().pointSizeF()
    style = (
        f"QWidget {{ font-size: {magnification * points:.1f}pt; }} "
        "QAbstractButton, QComboBox, QComboBox QWidget, QLineEdit, QAbstractSpinBox "
        f"{{ font-size: {points}pt; }}"
    )
    widget.setStyleSheet("" if magnification == 1 else style)


def magnification_of(widget: QWidget) -> float:
    """How much `magnify_text` has enlarged a widget, for one that draws its own text."""
    return widget.font().pointSizeF() / QApplication.font().pointSizeF()
