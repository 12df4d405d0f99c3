"""Life tables, from their rows: one population or several in long form."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from lhtools.errors import SCREENFUL, InputError, listing
from lhtools.io.formats.grid import quoted
from lhtools.io.layouts.ages import Ages, read_ages, year_by_year
from lhtools.io.layouts.headers import is_sample_size, time_unit
from lhtools.io.layouts.life_table_columns import Block, column_sets
from lhtools.io.layouts.survival import MEANS, Column, Survivorship, possible_senses, survivorship
from lhtools.io.layouts.table import Table
from lhtools.io.options import ReadOptions
from lhtools.models.checks import SURVIVAL_RULE, Array
from lhtools.models.life_table import LifeTable, table_faults
from lhtools.models.populations import Entry, Populations

AS_CLASSES = ". If the rows are age classes, the first ending at age 1, give --age-classes"
AGREEMENT = 0.02  # in R₀, between columns that say the same thing in rounded figures


class _BadCells(InputError):
    def __init__(self, lines: list[str]) -> None:
        super().__init__("; ".join(lines[:SCREENFUL]))
        self.lines = lines


class _Reader:
    """Reads populations from one table, converting each column once."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.options = table, options
        self.numbers = cache(table.numbers)
        self.missing = cache(lambda i: table.missing(i, self.numbers(i)))
        self.ages = cache(lambda i: read_ages(table.cells(i), table.decimal))
        self.said: dict[str, None] = {}

    def _respelled(self, names: pd.Series, age: Array) -> pd.Series:
        """Names that differ only in case, spacing or Unicode form, unless they share an age."""
        plain = {
            n: "".join(unicodedata.normalize("NFKC", n).casefold().split()) for n in set(names)
        }
        key = names.map(plain)
        spellings = pd.DataFrame({"key": key, "age": age, "name": names}).drop_duplicates()
        apart = spellings["key"][spellings.duplicated(["key", "age"])]
        merged = names.groupby(key).transform("first").mask(key.isin(apart), names)
        for kept, other in dict.fromkeys(zip(merged, names, strict=True)):
            if kept != other:
                self.said[f"{quoted(other)} was read as the population {quoted(kept)}"] = None
        return merged

    def groups(self, block: Block) -> Iterator[tuple[str, Any]]:
        """Each population's name and rows. A shorter table beside a longer ends in blanks."""
        given = ~np.all([self.missing(i) for i in (*block.survival, block.fertility)], axis=0)
        if not block.names:
            yield "", np.arange(np.flatnonzero(given).max(initial=0) + 1)
            return
        names = pd.DataFrame({i: self.table.text(i) for i in block.names}, dtype=object)
        names = names.where(names != "").ffill().fillna("")  # as under merged cells
        age = self.ages(block.age).start
        names = names.apply(self._respelled, age=age)
        keys = [i for i in block.names[:1] if self.table.meanings[i].role == "name"]
        for extra in block.names[len(keys) :]:  # more names only while they tell tables apart
            if names[keys].assign(age=age).duplicated().any():
                keys = [*keys, extra]
        groups = names.groupby(keys, sort=False).indices if keys else {"": names.index.to_numpy()}
        for key, rows in sorted(groups.items(), key=lambda item: item[1][0]):
            name = ", ".join(key) if isinstance(key, tuple) else key
            yield name, rows[: np.flatnonzero(given[rows]).max(initial=0) + 1]

    def _refuse(self, rows: Any, checks: Sequence[tuple[int, Any, str]]) -> None:
        ragged = self.table.ragged
        faults = {r: f"{self.table.row_name(r)} {ragged[r]}" for r in rows.tolist() if r in ragged}
        for column, bad, rule in checks:
            for row in rows[bad].tolist():
                faults.setdefault(row, self.table.fault(row, column, rule))
        if faults:
            raise _BadCells([faults[row] for row in sorted(faults)])

    def _fertility(self, column: int, rows: Any, age: Array, last_alive: Any) -> Array:
        mx, missing = self.numbers(column)[rows], self.missing(column)[rows]
        young = np.cumsum(mx > 0) == 0
        zero = missing & (young | (age == 0) | ~last_alive | self.options.blank_is_zero)
        if zero.any():
            self.said[f"blanks in {self.table.describe(column)} were read as 0"] = None
        return np.where(zero, 0, mx)

    def _column(self, column: int, rows: Any) -> Column:
        role, values = self.table.meanings[column].role, self.numbers(column)[rows]
        return Column(role, 1 - values if role == "qx" else values, self.table.describe(column))

    def _cell_checks(self, index: int, rows: Any, column: Column, sense: str) -> list[Any]:
        values = column.values
        if sense == "survivorship":
            rises = np.append(False, values[1:] > values[:-1] * (1 + 1e-12))
            return [
                (index, ~(np.isfinite(values) & (values >= 0)), "give a number, 0 or more"),
                (index, rises, "survivorship cannot rise with age; check this row and the last"),
            ]
        unused = np.arange(len(rows)) == (0 if sense == "into" else len(rows) - 1)
        bad = ~((values >= 0) & (values <= 1)) & ~(unused & self.missing(index)[rows])
        return [(index, bad, SURVIVAL_RULE.replace("survival", "yearly rate"))]

    def _settle(self, block: Block, rows: Any, age: Array, mx: Array) -> Survivorship:
        """One survivorship from the block's columns, which must agree with one another."""
        first, *others = (self._column(i, rows) for i in block.survival)
        senses = possible_senses(first, age, mx, self.options)
        if len(senses) > 1 and not others:
            raise InputError(
                f"{first.label} could be {' or '.join(MEANS[s] for s in senses)}: say which "
                f"with {' or '.join(f'--survival {s}' for s in senses)}"
            )
        for sense in senses:
            main = survivorship(first, sense, age, self.options)
            matches = [self._match(main, other, age, mx) for other in others]
            if all(matches):
                self.said[f"{first.label} was read as {MEANS[sense]}"] = None
                own = [m.last_survival for m in matches if m and m.sense == "out"]
                return main._replace(last_survival=own[0]) if own else main
        rival = others[matches.index(None)]
        raise InputError(
            f"{first.label} and {rival.label} give different survivorship: choose one with "
            f"--column {first.role}=HEADER or --column {rival.role}=HEADER"
        )

    def _match(self, main: Survivorship, other: Column, age: Array, mx: Array) -> Any:
        """The reading of another column, if any, that gives the same table."""
        senses = ["survivorship"] if other.role in ("lx", "count") else list(MEANS)[::-1]
        for sense in senses:
            for per in ("row", "year"):
                options = replace(self.options, s1=main.lx[0] or 1, survival_per=per)
                try:
                    with np.errstate(all="ignore"):
                        found = survivorship(other, sense, age, options)
                        gap = np.nansum(np.abs(found.lx - main.lx) * mx)
                except InputError:
                    continue
                if gap <= AGREEMENT * (main.lx @ mx):
                    return found
        return None

    def population(self, block: Block, rows: Any) -> tuple[LifeTable, list[str]]:
        """The model, and what its reader should know."""
        try:
            return self._population(block, rows)
        except InputError:
            sizes = [i for i in block.survival if is_sample_size(self.table.headers[i])]
            if not 0 < len(sizes) < len(block.survival):
                raise
        self.said[f"{self.table.describe(sizes[0])} was taken as a sample size, and not used"] = (
            None
        )
        others = [i for i in block.survival if i not in sizes]
        return self._population(block._replace(survival=others), rows)

    def _population(self, block: Block, rows: Any) -> tuple[LifeTable, list[str]]:
        if np.isfinite(start := self.ages(block.age).start[rows]).all():
            rows = rows[np.argsort(start, kind="stable")]
        ages = self.ages(block.age).take(rows)
        age, _, is_open = ages
        first = self._column(block.survival[0], rows)
        dead = (first.values == 0) & (first.role in ("lx", "count"))
        mx = self._fertility(block.fertility, rows, age, ~dead)
        senses = possible_senses(first, age, mx, self.options)
        capital_f = (
            self.table.meanings[block.fertility].role == "Fx"
            and "F" in self.table.headers[block.fertility]
        )
        if capital_f and first.role != "lx" and not self.options.age_classes:
            raise InputError(
                f"{self.table.describe(block.fertility)} could be daughters per female (give "
                "--column mx=HEADER), a Leslie matrix's top row (give --age-classes), or the "
                "cohort's total young (divide it by the number alive)"
            )
        one_age = "give the age at breeding as one number, a range such as 5-9, or 12+ if open"
        twice = (
            "this age comes twice; if the table holds several populations, "
            "name the column that tells them apart with --column name=HEADER"
        )
        checks = [
            (block.age, ~(np.isfinite(age) & (age >= 0)), one_age),
            (block.age, np.append(False, age[1:] == age[:-1]), twice),
            (block.age, np.append(is_open[:-1], False), "only the last age can be an open class"),
            (block.age, ages.misfits, "ranges of age are whole years, each meeting the next"),
            *self._cell_checks(block.survival[0], rows, first, senses[0]),
            (
                block.fertility,
                ~(np.isfinite(mx) & (mx >= 0)),
                "fertility is a number, 0 or more (--blank-is-zero reads blanks as 0)",
            ),
        ]
        self._refuse(rows, checks)
        if self.options.age_classes:
            if not np.allclose(np.diff(age), 1):
                raise InputError("--age-classes needs classes numbered 1 apart: add the missing")
            age = np.arange(1.0, len(age) + 1)
        elif age[0] == 0 and self.options.s1 is not None:
            raise InputError(
                "the table starts at age 0, so it holds first-year survival: drop --s1"
            )
        alive = lx, last, _ = self._settle(block, rows, age, mx)
        where = {"age": block.age, "lx": block.survival[0], "mx": block.fertility}
        faults = [(where[f], bad, rule) for f, bad, rule in table_faults(age, lx, mx)]
        self._refuse(
            rows, [(i, bad, rule + AS_CLASSES * ("root" in rule)) for i, bad, rule in faults]
        )
        if is_open[-1]:
            rule = "an open class needs its own survival, from 0 to 1, on its row"
            is_last = np.arange(len(rows)) == len(rows) - 1
            self._refuse(rows, [(block.age, is_last & (not 0 <= last <= 1), rule)])
            self.said[
                f"{self.table.row_name(rows[-1])} is an open class, at survival {last:.4g}"
            ] = None
        return _model(ages._replace(start=age), alive, mx, self.options)


def _model(
    ages: Ages, alive: Survivorship, mx: Array, options: ReadOptions
) -> tuple[LifeTable, list[str]]:
    age, steps = ages.start, np.diff(ages.start)
    notes = [f"births at age 0 were taken as happening at birth{AS_CLASSES}"] * bool(
        mx[age == 0].any()
    )
    if np.isfinite(ages.end).any() and not options.age_classes and ages.widths.max() > 1:
        if options.step:
            raise InputError("ranges of age are in years, and so are the results: drop --step")
        mx_is = "a class's total" if options.fertility_per == "row" else "a yearly rate"
        other = (
            "" if options.fertility_per else " (--fertility-per row reads it as a class's total)"
        )
        notes.append(
            f"ranges of age were written out as years, so --step is not needed: mx is {mx_is}"
            f"{other}, survival is constant within a class, and the last class goes on at the "
            "last rate given"
        )
        return year_by_year(ages, alive, mx, options), notes
    if options.step and steps.size:  # a row is then one step, whatever the unit of its age
        if not np.allclose(steps, steps[0]):
            raise InputError("--step needs rows of one length: give the ages in years, and drop it")
        age = age / steps[0]
    onward = alive.last_survival if ages.is_open[-1] else None
    return LifeTable(age=age, lx=alive.lx, mx=mx, open_survival=onward), notes


def _refuse_continuation(before: Any, table: LifeTable) -> None:
    if before is not None and table.age[0] > before.age[-1]:
        raise InputError(
            f"it starts at age {table.age[0]:g}, after the table before it ends: if they are one, "
            "delete the header between them or spell their names alike; if not, add a row for age 0"
        )


def read_life_tables(
    tables: Sequence[Table], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """The populations, and how the columns were read."""
    readers = [_Reader(table, options) for table in tables]
    blocks = [(reader, block) for reader in readers for block in column_sets(reader.table)]
    entries: list[Entry] = []
    faults: list[str] = []
    for number, (reader, block) in enumerate(blocks, 1):
        title = block.title or f"table {number}" if len(blocks) > 1 else ""
        unit = time_unit(reader.table.headers[block.age])
        for group, rows in reader.groups(block):
            name = ", ".join(filter(None, [group, title]))
            try:
                model, notes = reader.population(block, rows)
                notes += [f"time is in {unit}s; --step gives years"] * bool(
                    unit and not options.step
                )
                _refuse_continuation(entries[-1][1] if entries else None, model)
                entries.append((name or default_name, model, "; ".join(notes)))
            except InputError as error:
                entries.append((name or default_name, None, str(error)))
                named = partial("{}: {}".format, quoted(name)) if name else str
                faults += map(named, error.lines if isinstance(error, _BadCells) else [str(error)])
    if faults and not options.skip_invalid:
        raise InputError(listing(faults))
    lines = []
    for reader in readers:
        used = {
            i: reader.table.meanings[i].role
            for owner, block in blocks
            if owner is reader
            for i in (*block.names, block.age, *block.survival, block.fertility)
        }
        lines += reader.table.account(used) + list(reader.said)[:SCREENFUL]
    return Populations.listed(entries), list(dict.fromkeys(lines))
