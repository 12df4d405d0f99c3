"""Reading the ages of a life table, such as 3, 12+, or a range such as 5-9."""

import re
from typing import NamedTuple

import numpy as np

from lhtools.applied.io.formats.grid import Cells, Rows
from lhtools.applied.io.formats.numbers import to_numbers
from lhtools.applied.io.layouts.survival import Survivorship
from lhtools.applied.io.limits import check_size
from lhtools.applied.io.options import ReadOptions
from lhtools.models.checks import Array, Mask
from lhtools.models.life_table import LifeTable

_OPEN = re.compile(r"^(≥|>=) *| *(\+( *y\w*)?|(and|or) (older|over|more))$")
_RANGE = re.compile(r"(\d{1,4}) *(?:[-–—]|to) *(\d{1,4})")


def row_lengths(age: Array) -> Array:
    """Return the time from each row to the next. The last row lasts as long as the one before."""
    return np.pad(np.diff(age), (0, 1), "edge") if len(age) > 1 else np.ones(1)


class Ages(NamedTuple):
    """The age or range of ages in each row, and whether the row includes all older ages."""

    start: Array
    end: Array  # of a range, and otherwise NaN
    is_open: Mask

    def take(self, rows: Rows) -> "Ages":
        return Ages(self.start[rows], self.end[rows], self.is_open[rows])

    @property
    def widths(self) -> Array:
        """The years in each class. Both 0-4, 5-9 and 0-5, 5-10 are classes of five years."""
        ends_overlap = np.any(self.end[:-1] == self.start[1:])
        last = np.nan_to_num(self.end[-1] - self.start[-1] + (not ends_overlap), nan=1)
        return np.append(np.diff(self.start), last)

    def as_ranges(self) -> "Ages":
        """Let each single age stand for the years until the next. The last lasts as long again."""
        end = self.start + row_lengths(self.start) - 1
        return self._replace(end=np.where(self.is_open, np.nan, end))

    @property
    def invalid_ranges(self) -> Mask:
        """Whether each range runs backwards, is fractional, or fails to meet the next class."""
        gap = np.append(self.start[1:], self.end[-1]) - self.end
        fractional = np.isfinite(self.end).any() & (np.floor(self.start) < self.start)
        return (self.end < self.start) | (gap < 0) | (gap > 1) | fractional


def read_ages(cells: Cells, decimal: str) -> Ages:
    """Return the ages in a column, with NaN for each cell that is not an age."""
    if cells.dtype.kind != "T":
        return Ages(cells, np.full(len(cells), np.nan), np.zeros(len(cells), bool))
    without_plus = np.array([_OPEN.sub("", cell) for cell in cells.tolist()], dtype=cells.dtype)
    ages = Ages(
        to_numbers(without_plus, decimal), np.full(len(cells), np.nan), without_plus != cells
    )
    for row in np.flatnonzero(np.isnan(ages.start)):
        if match := _RANGE.fullmatch(
            "0-1" if re.fullmatch("< ?1", without_plus[row]) else without_plus[row]
        ):
            ages.start[row] = float(match[1])
            ages.end[row] = np.nan if without_plus[row].startswith("<") else float(match[2])
    return ages


def expand_age_ranges(
    ages: Ages, survivorship: Survivorship, mx: Array, options: ReadOptions
) -> LifeTable:
    """Return a life table with a row for each year, and constant rates within each class."""
    widths, lx = ages.widths, survivorship.lx
    check_size(int(widths.sum()), 1)
    last_width = widths[-1] if len(lx) == 1 else widths[-2]
    if (
        survivorship.convention == "out"
        and np.all(survivorship.powers == 1)
        and options.survival_per != "year"
    ):
        last_width = widths[-1]  # the last row's rate covers its own ages
    class_survival = np.divide(lx[1:], lx[:-1], out=np.zeros(len(lx) - 1), where=lx[:-1] > 0)
    annual_survival = np.append(
        class_survival ** (1 / widths[:-1]), survivorship.last_survival ** (1 / last_width)
    )
    annual_survival[-1] = (
        annual_survival[-2] if np.isnan(annual_survival[-1]) else annual_survival[-1]
    )
    row = np.repeat(np.arange(len(lx)), widths.astype(int))
    age = ages.start[0] + np.arange(len(row))
    return LifeTable(
        age=age,
        lx=lx[row] * annual_survival[row] ** (age - ages.start[row]),
        mx=(mx / widths if options.fertility_per == "row" else mx)[row],
        open_survival=annual_survival[-1] if ages.is_open[-1] else None,
    )
