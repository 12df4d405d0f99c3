"""The tables, charts and notes from which a report is made. They contain plain text, not HTML."""

import base64
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from lhtools.applied.wording.numbers import sentence, with_interval
from lhtools.companion.outputs import as_png
from lhtools.display import readable

PIXELS_PER_INCH = 96  # as a browser counts them
_EXPONENT = re.compile(r"(?<![\w.])\d(?:\.\d+)?e[-+]\d\d\b")
_FLAG = re.compile(r"(?<!\S)(--[a-z][-\w]*)")


class Cell(NamedTuple):
    """A cell with a second, quieter part, such as an interval or the description of a plan."""

    text: str
    aside: str = ""


Row = Sequence[str | Cell]


class Table(NamedTuple):
    """A table whose first column names its rows. The first `text_columns` are aligned left."""

    header: Sequence[str]
    rows: Sequence[Row]
    footnote: str = ""
    text_columns: int = 1


class Picture(NamedTuple):
    """A figure as an address that contains its PNG, with the width at which to show it."""

    address: str
    width: int

    @classmethod
    def of(cls, figure: Figure, enlargement: float = 1) -> "Picture":
        """Render a figure at twice the resolution of a screen, so that it also prints sharply."""
        scale = PIXELS_PER_INCH * enlargement
        png = base64.b64encode(as_png(figure, dpi=2 * scale)).decode()
        return cls(f"data:image/png;base64,{png}", round(scale * figure.get_figwidth()))


class Panel(NamedTuple):
    """One picture of a chart. A phone shows the `narrow` version, if there is one."""

    picture: Picture
    description: str
    title: str = ""
    narrow: Picture | None = None


class KeyEntry(NamedTuple):
    """An entry in a chart's key, marked either by a number or by a sample of a line."""

    label: str
    number: int = 0
    color: str = ""
    line: str = "solid"  # or "dashed" or "dotted"


class Chart(NamedTuple):
    """One or more pictures. Titles and keys are text, so that a name of any length can wrap."""

    panels: Sequence[Panel]
    caption: str
    key: Sequence[KeyEntry] = ()


def cell_with_interval(
    numbers: Mapping[str, float], column: str, write: Callable[[float], str]
) -> Cell:
    """Write one result, with its interval if it has one."""
    low, high = f"{column}_lo", f"{column}_hi"
    interval = (numbers[low], numbers[high]) if low in numbers else None
    value = write(numbers[column])
    both = with_interval(numbers[column], interval, write)
    return Cell(value, both.removeprefix(value).strip())


def sentences(notes: Iterable[str]) -> list[str]:
    """Turn notes into sentences, each given once, whose numbers have no exponents."""
    plain = (_EXPONENT.sub(lambda match: readable(float(match[0])), note) for note in notes)
    return list(dict.fromkeys(sentence(note) for note in plain if note))


def names_a_flag(note: str) -> bool:
    """Return whether a note refers to the command line, and so belongs with the methods."""
    return bool(_FLAG.search(note))


def split_at_flags(text: str) -> list[str]:
    """Divide a text into pieces, of which every second one is a flag."""
    return _FLAG.split(text)
