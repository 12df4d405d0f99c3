"""The cells of a file as text, before anything is known of their meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lhtools.applied.io.formats.area import Area, column_letter
from lhtools.applied.io.limits import check_size

TEXT = np.dtypes.StringDType()
ROWS_AT_ONCE = 500  # few enough that the garbage collector seldom wakes
Rows: TypeAlias = NDArray[np.intp]  # places along either axis
Cells: TypeAlias = NDArray[Any]  # as text, for which NumPy has no static type; or as floats


def quoted(text: object) -> str:
    """Return the text of a cell in quotes, escaped and shortened for a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:59] + "…")


def cell_text(value: object) -> str:
    """Return text that is read back as the same value."""
    if isinstance(value, float | np.floating) and value == value:
        text = repr(float(value)).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text  # not 1.200, which could be thousands
    return "" if pd.isna(value) is True else str(value)


@dataclass(frozen=True)
class Grid:
    """A rectangle of text cells, with what is known of the sheet or file that held them."""

    cells: Cells
    widths: NDArray[np.intp] | None = None  # fields in each line of a text file
    split_on_spaces: bool = False  # whether an empty cell would have left no trace
    is_transposed: bool = False  # whether rows and columns were swapped
    remarks: Sequence[str] = ()  # on how the file was read
    visible: bool = True  # as a sheet of a workbook
    member_of: str = ""  # the R list that it came from
    empty_formulas: Sequence[str] = ()  # the cells beside numbers whose formulas have no result
    guessed_encoding: str = ""
    origin: tuple[int, int] = (0, 0)  # the row and column of its first cell in the sheet

    @classmethod
    def from_cells(cls, rows: Iterable[Sequence[str]]) -> Grid:
        """Build a grid from a source in which every cell has a fixed position, such as a sheet."""

        def trimmed(row: Sequence[str]) -> Sequence[str]:
            return row[: max((i + 1 for i, cell in enumerate(row) if cell), default=0)]

        return cls(cls.from_rows(map(trimmed, rows)).cells)

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[str]]) -> Grid:
        """Build a grid from rows of unequal length, and record the length of each."""
        widths: list[int] = []
        blocks, widest, remaining = [], 1, iter(rows)
        while chunk := list(islice(remaining, min(ROWS_AT_ONCE, max(len(widths), 1)))):
            widths += map(len, chunk)
            width = max(1, *widths[-len(chunk) :])
            widest = max(widest, width)
            check_size(len(widths), widest)
            padded = [
                row if len(row) == width else [*row, *[""] * (width - len(row))] for row in chunk
            ]
            stripped = list(map(str.strip, chain.from_iterable(padded)))
            blocks.append(np.array(stripped, dtype=TEXT).reshape(-1, width))
        cells, start = np.zeros((len(widths), widest), dtype=TEXT), 0
        while blocks:
            block = blocks.pop(0)
            cells[start : start + len(block), : block.shape[1]] = block
            start += len(block)
        return cls(cells, np.array(widths, dtype=np.intp))

    @cached_property
    def _first_characters(self) -> Cells:
        return self.cells.astype("U1")

    @cached_property
    def filled(self) -> NDArray[np.bool_]:
        """Whether each cell has any text."""
        return self._first_characters != ""

    @cached_property
    def numeric(self) -> NDArray[np.bool_]:
        """Whether each cell begins as a number does."""
        return np.isin(self._first_characters, list("0123456789+-−.,∞"))

    def transposed(self) -> Grid:
        return replace(self, cells=self.cells.T, widths=None, is_transposed=True)

    def within(self, area: Area) -> Grid:
        """Return the part of the grid inside an area. Its cells keep their names."""
        cells = self.cells[area]
        widths = self.widths
        if widths is not None:
            widths = np.clip(widths[area.rows] - area.columns.start, 0, cells.shape[1])
        origin = area.rows.start, area.columns.start
        remarks = [*self.remarks, f"only the cells {area}"]
        return replace(self, cells=cells, widths=widths, origin=origin, remarks=remarks)

    def _line_name(self, place: int, is_row: bool) -> str:
        if is_row:
            return f"row {self.origin[0] + place + 1}"
        return f"column {column_letter(self.origin[1] + place)}"

    def row_name(self, row: int) -> str:
        return self._line_name(row, not self.is_transposed)

    def column_name(self, column: int) -> str:
        return self._line_name(column, self.is_transposed)

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.row_name(row)}, {self.column_name(column)}"

    def row_text(self, row: int) -> str:
        return " ".join(self.cells[row][self.filled[row]].tolist())

    def describe_skipped_rows(
        self, rows: Sequence[int], what: str = "titles or notes"
    ) -> list[str]:
        """Return a line that lists the rows which were not read as data, if there are any."""
        shown = [f"{self.row_name(row)} {quoted(self.row_text(row))}" for row in rows[:8]]
        more = f" and {len(rows) - 8:,} more" if len(rows) > 8 else ""
        return [f"left out as {what}: {', '.join(shown)}{more}"] if shown else []
