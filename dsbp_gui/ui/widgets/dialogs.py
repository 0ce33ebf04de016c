"""The few questions and messages that need a box."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QLabel,
    QMessageBox,
    QProgressDialog,
    QWidget,
)


def message_box(parent: QWidget, title: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Warning, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def complain(parent: QWidget, text: str, details: str = "") -> None:
    box = message_box(parent, "dsbp-gui", text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    if details:
        box.setObjectName("fault")
        box.setDetailedText(details)
        copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(details))
    box.open()


def ask_to_save(parent: QWidget, name: str, warning: str = "") -> QMessageBox.StandardButton:
    buttons = QMessageBox.StandardButton
    box = message_box(
        parent, "Unsaved changes", f"Save the changes to {name}?\n\n{warning}".strip()
    )
    box.setStandardButtons(buttons.Save | buttons.Discard | buttons.Cancel)
    box.setDefaultButton(buttons.Save)
    answer = buttons(box.exec())
    box.deleteLater()
    return answer


def ask_to_close(parent: QWidget, reason: str) -> bool:
    return _confirm(parent, f"{reason} Close all the same?", QMessageBox.StandardButton.Close)


def ask_to_go_on(parent: QWidget, refused: str) -> bool:
    """Ask whether to discard typed text that cannot be used, which `refused` describes."""
    return _confirm(parent, f"{refused}\n\nDiscard it?", QMessageBox.StandardButton.Discard)


def _confirm(parent: QWidget, question: str, consent: QMessageBox.StandardButton) -> bool:
    buttons = QMessageBox.StandardButton
    box = message_box(parent, "Not finished", question)
    box.setStandardButtons(consent | buttons.Cancel)
    box.setDefaultButton(buttons.Cancel)
    answer = buttons(box.exec())
    box.deleteLater()
    return answer == consent


def progress(parent: QWidget, text: str) -> QProgressDialog:
    """A progress box that appears only if the work takes a while, and leaves the window usable."""
    dialog = QProgressDialog(parent, minimum=0, maximum=0, minimumDuration=1000)
    dialog.setWindowTitle("Export")
    dialog.setLabel(QLabel(text, textFormat=Qt.TextFormat.PlainText))
    dialog.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
    return dialog


def ask_about_changed_file(parent: QWidget, name: str) -> str | None:
    """Returns `merge`, `replace` or `elsewhere`, or None if the user cancels."""
    text = f"{name} has changed on disk since this window opened or saved it."
    box, roles = message_box(parent, "The file has changed", text), QMessageBox.ButtonRole
    box.setInformativeText(
        "Merge keeps your work, and adds the codes, drafts, curves and counts that are new in the "
        "file. Replace discards what is new in the file."
    )
    merge = box.addButton("Merge", roles.AcceptRole)
    answers = {
        merge: "merge",
        box.addButton("Save as…", roles.ActionRole): "elsewhere",
        box.addButton("Replace", roles.DestructiveRole): "replace",
    }
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(merge)
    box.exec()
    box.deleteLater()
    return next(
        (answer for button, answer in answers.items() if button is box.clickedButton()), None
    )


def ask_for_files(parent: QWidget, title: str, kinds: str = "All files (*)") -> list[Path]:
    names = QFileDialog.getOpenFileNames(parent, title, _folder(parent), kinds)[0]
    return [_remembered(parent, name) for name in names]


def ask_where_to_save(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str]
) -> Path | None:
    """The path that the user chooses, or None.

    `kinds` maps each suffix to its description. A name typed without one gets the chosen one.
    """
    filters = {f"{description} (*{suffix})": suffix for suffix, description in kinds.items()}
    stem = re.sub(r"\W+", "-", name).strip("-")
    chosen, used = QFileDialog.getSaveFileName(
        parent, title, str(Path(_folder(parent), stem)), ";;".join(filters)
    )
    if not chosen:
        return None
    path = _remembered(parent, chosen)
    if path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(used, next(iter(kinds))))
    if path.exists():
        # The file dialog asked only about the name as it was typed.
        box = message_box(parent, title, f"{path.name} already exists. Replace it?")
        box.setStandardButtons(QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No)
        return path if box.exec() == QMessageBox.StandardButton.Yes else None
    return path


def _folder(parent: QWidget) -> str:
    return str(parent.window().property("folder") or "")


def _remembered(parent: QWidget, name: str) -> Path:
    """The chosen path. The window's next file dialog starts in its folder."""
    parent.window().setProperty("folder", str(Path(name).parent))
    return Path(name)
