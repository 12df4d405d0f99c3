"""Columns with headers, from a file or a DataFrame, and the faults found in their rows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lhtools.errors import InputError
from lhtools.io.formats.grid import TEXT, quoted
from lhtools.io.formats.numbers import decimal_mark, is_missing, to_numbers
from lhtools.io.layouts.headers import NAMING_ROLES, Meaning, is_percent, lacking
from lhtools.models.checks import Array


@dataclass(frozen=True, kw_only=True)
class Table:
    kind: str
    headers: Sequence[str]
    meanings: Mapping[int, Meaning]
    cells: Callable[[int], NDArray[Any]]  # a column, as text or as floats
    row_name: Callable[[int], str]
    column_name: Callable[[int], str]
    size: int
    titles: Sequence[str] = ()  # the line above the headers
    ragged: Mapping[int, str] = field(default_factory=dict)  # rows whose cells are out of place
    given_decimal: str | None = None
    frame: pd.DataFrame | None = None  # the source, if it is one

    @classmethod
    def of_frame(
        cls,
        frame: pd.DataFrame,
        headers: list[str],
        kind: str,
        meanings: Mapping[int, Meaning],
        decimal: str | None,
    ) -> Table:
        return cls(
            kind=kind,
            headers=headers,
            meanings=meanings,
            cells=cache(partial(_frame_cells, frame)),
            row_name=lambda row: f"row {frame.index[row]}",
            column_name=lambda column: f"column {column + 1}",
            size=len(frame),
            given_decimal=decimal,
            frame=frame,
        )

    def refuse_ragged(self) -> None:
        for row, fault in self.ragged.items():
            raise InputError(f"{self.row_name(row)} {fault}")

    @cached_property
    def decimal(self) -> str:
        used = (i for i, meaning in self.meanings.items() if meaning.role not in NAMING_ROLES)
        return self.given_decimal or decimal_mark(map(self.cells, used))

    def columns(self, role: str) -> list[int]:
        return [i for i, meaning in self.meanings.items() if meaning.role == role]

    def side_by_side(self) -> Iterator[list[int]]:
        """Whole sets of columns. A new one starts where a role repeats and a whole set follows."""
        columns, start = list(self.meanings), 0
        roles = [self.meanings[i].role for i in columns]
        last_place = {role: k for k, role in enumerate(roles)}
        seen: set[str] = set()
        for k, role in enumerate(roles):
            later = {other for other, place in last_place.items() if place >= k}
            if role in seen and not lacking(seen, self.kind) and not lacking(later, self.kind):
                yield columns[start:k]
                start, seen = k, set()
            seen.add(role)
        yield columns[start:]

    def one_of(self, role: str, rivals: list[int]) -> int:
        """The first of several columns that could have this role, if they all agree."""
        first, *others = rivals
        for other in others:
            if not np.array_equal(self.numbers(first), self.numbers(other), equal_nan=True):
                raise InputError(
                    f"{self.describe(first)} and {self.describe(other)} could both be {role}, "
                    f"and they differ: choose with --column {role}=HEADER"
                )
        return first

    def numbers(self, column: int) -> Array:
        cells, percent = self.cells(column), is_percent(self.headers[column])
        if (role := self.meanings[column].role).endswith("_sd"):  # in the unit of its rate
            percent |= any(is_percent(self.headers[i]) for i in self.columns(role[:-3]))
            return to_numbers(cells, self.decimal, percent)
        values = to_numbers(cells, self.decimal, percent)
        signed = cells.dtype.kind == "T" and percent and np.strings.endswith(cells, "%").any()
        if percent and not signed and 0 < np.nanmax(values, initial=0) <= 0.01:
            raise InputError(
                f"{self.describe(column)} says percent, but no value is above 1: "
                "take the % out of the header, or write it in each cell"
            )
        return values

    def missing(self, column: int, values: Array) -> NDArray[np.bool_]:
        return is_missing(self.cells(column), values)

    def text(self, column: int) -> NDArray[Any]:
        """A column of names. The ' that guards a name from spreadsheets is taken off."""
        cells = self.cells(column)
        if cells.dtype.kind != "T":
            return np.array(["" if np.isnan(x) else f"{x:.15g}" for x in cells], dtype=object)
        names = cells.astype(object)
        for row in np.flatnonzero(np.strings.startswith(cells, "'")):
            if names[row].lstrip("'").startswith(tuple("=+-@")):
                names[row] = names[row][1:]
        return names

    def population_names(self) -> list[str]:
        """For each row, from every column that names it. A blank repeats the name above."""
        columns = {i: self.text(i) for i in self.columns("name") + self.columns("group")}
        names = pd.DataFrame(columns, range(self.size), dtype=object)
        return [", ".join(row) for row in names.where(names != "").ffill().fillna("").to_numpy()]

    def describe(self, column: int) -> str:
        return f"{quoted(self.headers[column])} ({self.column_name(column)})"

    def fault(self, row: int, column: int, rule: str) -> str:
        """One line that names the cell, its value, the cause and the fix."""
        cell = self.cells(column)[row]
        shown = cell if isinstance(cell, str) else f"{cell:.15g}"
        if "±" in shown:
            rule = "give one number; a standard deviation goes in a column of its own, as Sa_sd"
        elif shown.startswith("=") and len(shown) > 1:
            rule = "this formula has no saved value; open the workbook and save it again"
        elif not shown:
            rule = f"the cell is empty; {rule}"
        where = f"{self.row_name(row)}, {self.column_name(column)}"
        value = shown if shown.replace(".", "").lstrip("-").isdigit() else quoted(shown)
        return f"{where}: {self.headers[column]:.60} = {value:.62}: {rule}"

    def account(self, used: Mapping[int, str]) -> list[str]:
        """Which column became what."""
        became = ", ".join(f"{self.describe(i)} → {role}" for i, role in sorted(used.items()))
        idle = [self.describe(i) for i, text in enumerate(self.headers) if text and i not in used]
        lines = [f"columns: {became}"]
        if idle:
            lines.append(f"not used: {', '.join(idle[:30])}{' and more' * (len(idle) > 30)}")
        return lines + ["decimal commas"] * (self.decimal == ",")


def _frame_cells(frame: pd.DataFrame, column: int) -> NDArray[Any]:
    series = frame.iloc[:, column]
    if series.dtype.kind in "fiu":
        return series.astype(float).to_numpy()
    return np.strings.strip(series.astype(str).where(series.notna(), "").to_numpy().astype(TEXT))
