"""Colours, in a light and a dark version."""

from dataclasses import asdict, dataclass
from functools import cached_property

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True, eq=False)
class Theme:
    canvas: str
    panel: str
    field: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    good: str
    bad: str
    warning: str
    suspicion: str  # a belief in a flip, and a message that points to an error
    paulis: tuple[str, str, str, str]
    curves: tuple[str, ...]
    tones: tuple[str, ...]  # for what tools point at; none is a Pauli's colour

    @cached_property
    def roles(self) -> dict[str, str]:
        """The colour for each role that a shape of the graph can have."""
        named = ("canvas", "panel", "border", "text", "muted", "accent", "warning", "suspicion")
        return {
            "white": "#FFFFFF",
            **{name: getattr(self, name) for name in named},
            **{f"pauli{value}": colour for value, colour in enumerate(self.paulis)},
            **{f"tone{index}": colour for index, colour in enumerate(self.tones)},
        }


LIGHT = Theme(
    canvas="#FFFFFF",
    panel="#F4F5F8",
    field="#FFFFFF",
    border="#D3D7E0",
    text="#1C2230",
    muted="#4D5565",
    accent="#4B4FCB",
    on_accent="#FFFFFF",
    good="#0B7A55",
    bad="#C22B3A",
    warning="#E69F00",
    suspicion="#B5368A",
    paulis=("#E6E9F0", "#D55E00", "#009E73", "#0072B2"),
    curves=("#0072B2", "#D55E00", "#009E73", "#B5368A", "#9A6B00", "#4B4FCB", "#3A9BCB", "#444B59"),
    tones=("#6A45D1", "#8A6500", "#C22B3A", "#4A5468"),
)
DARK = Theme(
    canvas="#15181F",
    panel="#1E222B",
    field="#282D39",
    border="#3B4252",
    text="#E7EAF1",
    muted="#AEB6C6",
    accent="#9A9DFF",
    on_accent="#14162B",
    good="#4FD1A1",
    bad="#FF8590",
    warning="#F0B429",
    suspicion="#F07CC8",
    paulis=("#394051", "#EE7A22", "#12B586", "#3D9FE0"),
    curves=("#56B4E9", "#EE7A22", "#12B586", "#F07CC8", "#F0C929", "#9A9DFF", "#7FE0E0", "#C9CFDB"),
    tones=("#B49AFF", "#D9CC45", "#FF8590", "#B8C1D4"),
)

_STYLE = """
QWidget#canvas, QTextBrowser {{ background: {canvas}; }}
QLabel[role=heading] {{ color: {muted}; font-weight: 600; padding-top: 6px; }}
QLabel[role=title] {{ font-weight: 600; font-size: {large}pt; }}
QLabel[role=hint] {{ color: {accent}; }}
QLabel[role=muted] {{ color: {muted}; }}
QLabel[role=problem] {{ color: {bad}; }}
QLabel[role=good] {{ color: {good}; font-weight: 600; font-size: {large}pt; }}
QLabel[role=bad] {{ color: {bad}; font-weight: 600; font-size: {large}pt; }}
QPushButton, QToolButton {{
    background: {field}; border: 1px solid {border}; border-radius: 5px; padding: 4px 9px;
}}
QToolButton {{ padding: 3px 5px; }}
QToolButton::menu-indicator {{ image: none; }}
QPushButton[role=quiet], QToolButton[role=quiet] {{ background: none; border-color: transparent; }}
QPushButton[role=fold] {{
    background: none; border-color: transparent; color: {muted}; text-align: left; padding: 3px 0;
}}
QPushButton:hover, QToolButton:hover {{ border-color: {accent}; }}
QToolButton:checked, QPushButton:checked, QPushButton[role=primary], QToolButton[role=primary] {{
    background: {accent}; border-color: {accent}; color: {on_accent};
}}
QPushButton:focus, QToolButton:focus {{ border: 1px dashed {text}; }}
QPushButton:disabled, QToolButton:disabled {{
    background: {panel}; border-color: {border}; color: {faint};
}}
QLineEdit {{ background: {field}; border: 1px solid {border}; border-radius: 4px; padding: 3px; }}
QLineEdit:focus {{ border-color: {accent}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QProgressBar {{ border: none; background: {border}; max-height: 4px; }}
QProgressBar::chunk {{ background: {accent}; }}
QCheckBox::indicator:unchecked {{
    width: 12px; height: 12px; border: 1px solid {faint}; background: {field};
}}
QComboBox {{ min-height: 22px; }}
QTabBar::tab {{
    padding: 5px 16px; border: none; border-bottom: 2px solid transparent; color: {muted};
}}
QTabBar::tab:selected {{ border-bottom-color: {accent}; color: {text}; }}
QTabBar::tab:selected:focus {{ background: {border}; }}
QTabWidget::pane, QScrollArea, QTextBrowser {{ border: none; }}
QMenuBar {{ border-bottom: 1px solid {border}; }}
QMenuBar::item {{ padding: 6px 9px; background: none; }}
QMenuBar::item:selected {{ background: {border}; }}
QSplitter::handle {{ background: {border}; }}
QSplitter::handle:hover {{ background: {accent}; }}
QStatusBar {{ min-height: 20px; max-height: 22px; }}
QFrame#lesson {{ background: {canvas}; border-bottom: 2px solid {accent}; }}
QFrame#presenter {{ background: {panel}; border-bottom: 1px solid {border}; }}
QLabel#entry {{
    background: {field}; border: 1px solid {accent}; padding: 9px; font-size: {large}pt;
}}
QFileDialog QToolButton {{ background: {behind_icons}; }}
QFileDialog QToolButton:disabled {{ background: {border}; }}
QFrame#remark {{ background: {canvas}; border-bottom: 2px solid {warning}; }}
QFrame#pointer {{ border: 3px solid {warning}; border-radius: 7px; background: transparent; }}
QToolTip {{ background: {field}; color: {text}; border: 1px solid {border}; padding: 4px; }}
"""


def blend(colour: str, towards: str, share: float) -> QColor:
    own, other = QColor(colour), QColor(towards)
    parts = ((own.red(), other.red()), (own.green(), other.green()), (own.blue(), other.blue()))
    red, green, blue = (round(a + (b - a) * share) for a, b in parts)
    return QColor(red, green, blue)


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    if not isinstance(application, QApplication) or application.property("theme") == theme.canvas:
        return
    application.setProperty("theme", theme.canvas)
    application.setStyle("Fusion")
    role, faint = QPalette.ColorRole, blend(theme.muted, theme.panel, 0.4)
    palette = QPalette(QColor(theme.field), QColor(theme.panel))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.field, (role.Base, role.ToolTipBase)),
        (theme.panel, (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.on_accent, (role.HighlightedText,)),
        (faint.name(), (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faint)
    application.setPalette(palette)
    large = round(application.font().pointSizeF() * 1.2, 1)
    # The file dialog's arrows are dark, whatever the palette.
    behind_icons = theme.muted if theme is DARK else theme.field
    application.setStyleSheet(
        _STYLE.format(**asdict(theme), faint=faint.name(), large=large, behind_icons=behind_icons)
    )
