"""A table of columns with headers, from a file or a DataFrame."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.io.formats.grid import TEXT, Cells, quoted
from lhtools.applied.io.formats.numbers import decimal_mark, is_missing, to_numbers
from lhtools.applied.io.layouts.column_roles import missing_roles
from lhtools.applied.io.layouts.deviations import Deviation, find_deviations
from lhtools.applied.io.layouts.headers import Meaning, is_percent, time_unit
from lhtools.applied.io.layouts.spellings import LABEL_ROLES, ROLES
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import YEARS_IN
from lhtools.applied.refusals import Refusal, any_of, column_option
from lhtools.errors import InputError
from lhtools.models.checks import SURVIVAL_RULE, Array, Mask


class Timing(NamedTuple):
    """The unit of time of a table, and the conversion of columns that are in another unit."""

    unit: str  # of the results
    scales: dict[int, float]  # for columns of ages or durations in another unit
    notes: list[Note]

    def in_steps(self, column: int, values: Array) -> Array:
        """Return the values of a column in the table's unit of time."""
        return (values * self.scales[column]).round(12) if column in self.scales else values


@dataclass(frozen=True, kw_only=True)
class Table:
    """The columns of one table. Its readers record in `used_columns` which of them they used."""

    kind: str
    headers: Sequence[str]
    meanings: Mapping[int, Meaning]
    cells: Callable[[int], Cells]  # a column
    row_name: Callable[[int], str]
    column_name: Callable[[int], str]
    size: int
    titles: Sequence[str] = ()  # the line above the headers
    ragged_rows: Mapping[int, str] = field(default_factory=dict)  # the fault of each
    options: ReadOptions
    guessed_encoding: str = ""
    sheet: str = ""  # its name, where several are read
    used_columns: dict[int, str] = field(default_factory=dict)  # the role in which each was read
    frame: pd.DataFrame | None = None  # the source, if it is one

    @classmethod
    def of_frame(
        cls,
        frame: pd.DataFrame,
        headers: list[str],
        kind: str,
        meanings: Mapping[int, Meaning],
        options: ReadOptions,
    ) -> Table:
        """Return the table for a DataFrame, whose rows are named by its index."""
        return cls(
            kind=kind,
            headers=headers,
            meanings=meanings,
            cells=cache(partial(frame_cells, frame)),
            row_name=lambda row: f"row {frame.index[row]}",
            column_name=lambda column: f"column {column + 1}",
            size=len(frame),
            options=options,
            frame=frame,
        )

    def refuse_ragged(self) -> None:
        """Refuse the table if any row has more or fewer cells than the header."""
        for row, fault in self.ragged_rows.items():
            raise InputError(f"{self.row_name(row)} {fault}")

    @cached_property
    def decimal(self) -> str:
        """The decimal mark of the numbers in this table."""
        numeric = (i for i, meaning in self.meanings.items() if meaning.role not in LABEL_ROLES)
        return self.options.decimal or decimal_mark(map(self.cells, numeric))

    def columns(self, role: str) -> list[int]:
        """Return the columns that have this role."""
        return [i for i, meaning in self.meanings.items() if meaning.role == role]

    def column_headed(self, header: str) -> int | None:
        """Return the first column with this header, in any case, or None."""
        folded = [text.casefold() for text in self.headers]
        return folded.index(header.casefold()) if header and header.casefold() in folded else None

    def side_by_side_sets(self) -> Iterator[list[int]]:
        """Yield complete sets of columns. A new set starts where a role repeats."""
        columns, start = list(self.meanings), 0
        roles = [self.meanings[i].role for i in columns]
        last_place = {role: position for position, role in enumerate(roles)}
        optional = {"omega"} - set(roles)

        def is_complete(present: set[str]) -> bool:
            return not missing_roles(present | optional, self.kind)

        seen: set[str] = set()
        for position, role in enumerate(roles):
            later = {other for other, place in last_place.items() if place >= position}
            if role in seen and is_complete(seen) and is_complete(later):
                yield columns[start:position]
                start, seen = position, set()
            seen.add(role)
        yield columns[start:]

    def only_column(self, candidates: list[int]) -> int:
        """Return the first of several columns with one role, and refuse if they disagree."""
        first, *others = candidates
        role, headers = self.meanings[first].role, [self.headers[i] for i in candidates]
        for other in others:
            if np.array_equal(self.numbers(first), self.numbers(other), equal_nan=True):
                continue
            fixes = [column_option(role, text) for text in headers if headers.count(text) == 1]
            advice = f"choose with {any_of(*fixes)}" if fixes else "rename or delete one of them"
            raise Refusal(
                f"{self.describe(first)} and {self.describe(other)} could both be {role}, "
                f"and they differ: {advice}",
                *fixes,
            )
        return first

    def _is_complement(self, column: int) -> bool:
        return column in self.meanings and self.meanings[column].is_complement

    def numbers(self, column: int) -> Array:
        """Return a column as numbers, with percentages as fractions and NaN for other cells."""
        cells, percent = self.cells(column), is_percent(self.headers[column])
        values = to_numbers(cells, self.decimal, percent)
        has_percent_signs = (
            cells.dtype.kind == "T" and percent and np.strings.endswith(cells, "%").any()
        )
        if percent and not has_percent_signs and 0 < np.nanmax(values, initial=0) <= 0.01:
            raise InputError(
                f"{self.describe(column)} says percent, but no value is above 1: "
                "take the % out of the header, or write it in each cell"
            )
        return 1 - values if self._is_complement(column) else values

    @cached_property
    def deviations(self) -> dict[int, Deviation]:
        """The columns of standard deviations, each with the rate to which it belongs."""
        return find_deviations(self.headers, self.kind, self.meanings, self.options.columns)

    def deviation(self, column: int) -> Array:
        """Return a column of standard deviations in the unit of its rate, with 0 for a blank."""
        role, partner = self.deviations[column]
        self.used_columns[column] = f"{role}_sd"
        percent = any(is_percent(self.headers[i]) for i in (column, partner) if i is not None)
        values = to_numbers(self.cells(column), self.decimal, percent)
        return np.where(self.missing(column, values), 0, values)

    def timing(self, times: Sequence[int], rates: Sequence[int]) -> Timing:
        """Return the unit of time, given the columns of ages or durations and those of rates.

        Ages in months, weeks or days are converted to years if the rates name no such unit.
        """
        units = {i: time_unit(self.headers[i]) for i in [*times, *rates]}
        distinct_units = set(units.values())
        if distinct_units == {None} or (rates and len(distinct_units) == 1):
            return Timing("year" if self.options.step else distinct_units.pop() or "year", {}, [])
        times_share_a_unit = len(distinct_units - {None}) == 1 and all(units[i] for i in times)
        says_annual = [
            bool(re.search("annual|year|yr", self.headers[i], re.IGNORECASE)) for i in rates
        ]
        if times_share_a_unit and self.options.step and not any(says_annual):
            return Timing("year", {}, [])
        if self.options.step or any(units[i] for i in rates):
            raise InputError(
                "the headers name different units of time: give every age and rate in one unit"
                + (", or leave out --step" if self.options.step else "")
            )
        scales = {i: YEARS_IN[unit] for i, unit in units.items() if unit}
        first = next(iter(scales))
        if all(says_annual) or not times_share_a_unit:
            note = reading.CONVERTED_TO_YEARS(column=self.describe(first))
        else:
            note = reading.RATES_ASSUMED_ANNUAL(
                column=self.describe(first), unit=units[first], units_per_year=1 / scales[first]
            )
        return Timing("year", scales, [note])

    def missing(self, column: int, values: Array) -> Mask:
        """Return whether each cell of a column is blank or says NA."""
        return is_missing(self.cells(column), values)

    def text(self, column: int) -> Cells:
        """Return a column of names, without the ' that stops a spreadsheet from running one."""
        cells = self.cells(column)
        if cells.dtype.kind != "T":
            return np.array(["" if np.isnan(x) else f"{x:.15g}" for x in cells], dtype=object)
        names = cells.astype(object)
        for row in np.flatnonzero(np.strings.startswith(cells, "'")):
            if names[row].lstrip("'").startswith(tuple("=+-@")):
                names[row] = names[row][1:]
        return names

    def population_names(self) -> list[str]:
        """Return the name of each row's population. A blank repeats the name above it."""
        columns = {i: self.text(i) for i in self.columns("name") + self.columns("group")}
        names = pd.DataFrame(columns, range(self.size), dtype=object)
        rows = names.where(names != "").ffill().fillna("").to_numpy()
        return [unicodedata.normalize("NFC", ", ".join(row)) for row in rows]

    def with_sheet_name(self, name: str) -> str:
        """Return a name, preceded by that of the sheet if several sheets are read."""
        return ", ".join(filter(None, [self.sheet, name]))

    def describe(self, column: int) -> str:
        """Return the header and position of a column, for a message."""
        return f"{quoted(self.headers[column])} ({self.column_name(column)})"

    def describe_fault(self, row: int, column: int, rule: str) -> str:
        """Return one line that names a cell, its value, and the rule that it breaks."""
        cell = self.cells(column)[row]
        shown = cell if isinstance(cell, str) else f"{cell:.15g}"
        if self._is_complement(column):
            rule = rule.replace(SURVIVAL_RULE, "the fraction that dies lies between 0 and 100 %")
        if "±" in shown:
            rule = f"give one number; {self._place_for_deviation(column)}"
        elif shown.startswith("=") and len(shown) > 1:
            rule = "this formula has no saved value; open the workbook and save it again"
        elif not shown:
            rule = f"the cell is empty; {rule}"
        elif shown.startswith(("#", "Err:")):
            rule = f"the spreadsheet could not calculate this cell; {rule}"
        where = f"{self.row_name(row)}, {self.column_name(column)}"
        value = shown if shown.replace(".", "").lstrip("-").isdigit() else quoted(shown)
        return f"{where}: {self.headers[column]:.60} = {value:.62}: {rule}"

    def _place_for_deviation(self, column: int) -> str:
        """Say where the standard deviation of a column's values belongs."""
        role = self.meanings[column].role if column in self.meanings else ""
        if f"{role}_sd" in ROLES[self.kind]:
            return f"a standard deviation goes in a column of its own, headed {role}_sd"
        return "lhtools cannot use a standard deviation of this column"

    def describe_columns(self) -> list[str]:
        """Return lines that say which columns were used, and in which roles."""
        used = dict(self.used_columns)
        used |= {i: f"1 − {used[i]}" for i in used if self._is_complement(i)}
        roles = ", ".join(f"{self.describe(i)} → {role}" for i, role in sorted(used.items()))
        unused = [self.describe(i) for i, text in enumerate(self.headers) if text and i not in used]
        lines = [f"columns: {roles}"]
        if unused:
            lines.append(f"not used: {', '.join(unused[:30])}{' and more' if unused[30:] else ''}")
        if self.deviations and not self.options.spread:
            lines.append("standard deviations are used only with --draws N")
        if self.decimal == ",":
            lines.append("decimal commas")
        return lines


def frame_cells(frame: pd.DataFrame, column: int) -> Cells:
    """Return a column of a DataFrame as floats if it is numeric, and otherwise as text."""
    series = frame.iloc[:, column]
    if series.dtype.kind in "fiu":
        return series.astype(float).to_numpy()
    return np.strings.strip(series.astype(str).where(series.notna(), "").to_numpy().astype(TEXT))
