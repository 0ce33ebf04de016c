"""Small parts that every tab is built from, imported as `w`."""

from dsbp_gui.ui.widgets.boxes import STRETCH, Fold, Part, Sidebar, boxed, column, form, row
from dsbp_gui.ui.widgets.controls import (
    Choice,
    Field,
    action_button,
    button,
    check_box,
    is_undo_key,
    menu_button,
)
from dsbp_gui.ui.widgets.labels import (
    Complaint,
    OneLine,
    described,
    in_words,
    label,
    set_role,
    subscripts,
    tooltip,
)

__all__ = [
    "STRETCH",
    "Choice",
    "Complaint",
    "Field",
    "Fold",
    "OneLine",
    "Part",
    "Sidebar",
    "action_button",
    "boxed",
    "button",
    "check_box",
    "column",
    "described",
    "form",
    "in_words",
    "is_undo_key",
    "label",
    "menu_button",
    "row",
    "set_role",
    "subscripts",
    "tooltip",
]
