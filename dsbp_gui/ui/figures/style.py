"""What a figure is made for, and what it holds besides its graph or plot."""

from dataclasses import dataclass
from typing import Literal

from dsbp_gui.ui.widgets.theme import LIGHT, Theme

Part = Literal["title", "legend", "narration", "notes"]
MM_PER_POINT = 25.4 / 72


@dataclass(frozen=True)
class Sheet:
    """The room that a figure has. Lengths and type are in units, which a painter calls pixels."""

    name: str
    width: int
    height: int  # the most that a graph with its texts should take
    unit: float  # in points
    type_size: int
    margin: int
    dpi: tuple[int, int, int]  # of a small, a medium and a large image
    is_cropped: bool = True  # to its content; otherwise it has the whole width and height

    @property
    def room(self) -> int:
        """The width within the margins."""
        return self.width - 2 * self.margin


# 86 and 178 mm fit the columns of APS and IEEE journals. The graph's smallest labels are 10 units.
COLUMN = Sheet("One column", 348, 600, 0.7, 11, 2, (200, 300, 600))
TWO_COLUMNS = Sheet("Two columns", 720, 600, 0.7, 11, 2, (200, 300, 600))
SLIDE = Sheet("Slide", 960, 540, 1.0, 16, 20, (96, 144, 288), is_cropped=False)
SHEETS = (COLUMN, TWO_COLUMNS, SLIDE)


@dataclass(frozen=True)
class Style:
    sheet: Sheet = TWO_COLUMNS
    theme: Theme = LIGHT
    without: frozenset[Part] = frozenset()

    def has(self, part: Part) -> bool:
        return part not in self.without
