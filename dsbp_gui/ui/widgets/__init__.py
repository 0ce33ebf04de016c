"""Small parts that every tab is built from, imported as `w`."""

from dsbp_gui.ui.widgets.boxes import (
    STRETCH,
    Fold,
    Part,
    Sidebar,
    Split,
    boxed,
    column,
    fold_button,
    form,
    retitle,
    row,
)
from dsbp_gui.ui.widgets.controls import (
    Choice,
    Field,
    action_button,
    button,
    check_box,
    is_undo_key,
    menu_button,
)
from dsbp_gui.ui.widgets.fitted import WIDE_SPACE, Fitted
from dsbp_gui.ui.widgets.keys import with_native_keys
from dsbp_gui.ui.widgets.labels import (
    Complaint,
    OneLine,
    described,
    label,
    set_role,
    subscripts,
    tooltip,
)

__all__ = [
    "STRETCH",
    "WIDE_SPACE",
    "Choice",
    "Complaint",
    "Field",
    "Fitted",
    "Fold",
    "OneLine",
    "Part",
    "Sidebar",
    "Split",
    "action_button",
    "boxed",
    "button",
    "check_box",
    "column",
    "described",
    "fold_button",
    "form",
    "is_undo_key",
    "label",
    "menu_button",
    "retitle",
    "row",
    "set_role",
    "subscripts",
    "tooltip",
    "with_native_keys",
]
