"""Reading life tables: checking the rows of each population, and building its model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from lhtools.applied.io import plausibility
from lhtools.applied.io.formats.grid import Rows, quoted
from lhtools.applied.io.layouts import row_details
from lhtools.applied.io.layouts.ages import Ages
from lhtools.applied.io.layouts.cell_checks import CellCheck, refuse_bad_cells
from lhtools.applied.io.layouts.fertility import daughters_per_female, fertility_checks
from lhtools.applied.io.layouts.headers import is_sample_size, time_unit
from lhtools.applied.io.layouts.life_table_columns import LifeTableColumns, life_table_columns
from lhtools.applied.io.layouts.life_table_model import life_table_model
from lhtools.applied.io.layouts.life_table_rows import ParsedTable, rows_by_population
from lhtools.applied.io.layouts.survival import (
    CONVENTIONS,
    SurvivalColumn,
    Survivorship,
    as_survival,
    possible_conventions,
    survivorship_of,
)
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import YEARS_IN, Population, Populations
from lhtools.applied.refusals import Refusal, any_of, attempt, column_option, option
from lhtools.errors import SCREENFUL, InputError
from lhtools.models.checks import MORTALITY_RULE, SURVIVAL_RULE, Array
from lhtools.models.life_table import LifeTable, table_faults

_AGE_CLASSES = option("--age-classes")


class _LifeTableReader:
    """The reader of one population's rows, which it sorts by age."""

    def __init__(self, parsed: ParsedTable, columns: LifeTableColumns, rows: Rows) -> None:
        self.parsed, self.columns = parsed, columns
        self.table, self.options = parsed.table, parsed.table.options
        if np.isfinite(age := parsed.ages(columns.age).start[rows]).all():
            rows = rows[np.argsort(age, kind="stable")]
        self.rows = rows
        self.ages = parsed.ages(columns.age).take(rows)  # as they are written
        self.survival_columns = [self._survival_column(i) for i in columns.survival]
        self.main_survival = self.survival_columns[0]
        counts = (
            column.values
            for column in self.survival_columns
            if column.role in ("lx", "count", "survival") and column.values[0] > 1
        )
        self.head_counts = next(counts, None)

    def read(self) -> Population:
        """Return the population, with its notes and warnings."""
        table, columns, options = self.table, self.columns, self.options
        fertility = self._fertility_with_blanks_filled()
        self._refuse_bad_cells(fertility)
        ages = self._model_ages()
        mx, notes = daughters_per_female(
            table, columns.fertility, self.rows, fertility, self.head_counts
        )
        survivorship = survivorship_of(self.survival_columns, ages.start, mx, options)
        self.parsed.remark(
            f"{self.main_survival.label} was read as {CONVENTIONS[survivorship.convention]}"
        )
        self._refuse_impossible_table(ages.start, survivorship, mx)
        age_unit = time_unit(table.headers[columns.age])
        unit = age_unit if age_unit and not options.step else "year"
        model, model_notes = life_table_model(ages, survivorship, mx, unit, options)
        notes += model_notes
        notes += self._warnings(model, survivorship, unit)
        notes += _time_unit_notes(age_unit, ages.start, options.step)
        for column in (columns.age, *columns.survival, columns.fertility):
            table.used_columns[column] = table.meanings[column].role
        population = Population(model=model, notes=tuple(notes), unit=unit)
        return self._with_row_details(population, ages, survivorship)

    def _survival_column(self, column: int) -> SurvivalColumn:
        role = self.table.meanings[column].role
        values = as_survival(role, self.parsed.numbers(column)[self.rows])
        return SurvivalColumn(role, values, self.table.describe(column), self.table.headers[column])

    def _fertility_with_blanks_filled(self) -> Array:
        """Return the fertility column, with 0 for a blank before breeding or after death."""
        column, survival = self.columns.fertility, self.main_survival
        values, blank = (
            self.parsed.numbers(column)[self.rows],
            self.parsed.missing(column)[self.rows],
        )
        too_young = (np.cumsum(values > 0) == 0) | (self.ages.start == 0)
        all_dead = (survival.values == 0) & (survival.role in ("lx", "count"))
        is_zero = blank & (too_young | all_dead | self.options.blank_is_zero)
        if is_zero.any():
            self.parsed.remark(f"blanks in {self.table.describe(column)} were read as 0")
        return np.where(is_zero, 0, values)

    def _refuse_bad_cells(self, fertility: Array) -> None:
        """Refuse any age, survival or fertility that cannot be read."""
        conventions = possible_conventions(
            self.main_survival, self.ages.start, fertility, self.options
        )
        self._refuse_ambiguous_fx()
        column = self.columns.fertility
        checks = [
            *self._age_checks(),
            *self._survival_checks(conventions[0]),
            *fertility_checks(column, fertility, self.parsed.missing(column)[self.rows]),
        ]
        refuse_bad_cells(self.table, self.rows, checks)

    def _refuse_ambiguous_fx(self) -> None:
        """Refuse a column headed Fx, which has three meanings, unless it stands beside lx."""
        column = self.columns.fertility
        header = self.table.headers[column]
        is_fx = self.table.meanings[column].role == "Fx" and "F" in header
        if not is_fx or self.main_survival.role == "lx" or self.options.age_classes:
            return
        meanings = {
            "daughters per female": column_option("mx", header),
            "the top row of a Leslie matrix": _AGE_CLASSES,
        }
        if self.head_counts is not None:
            meanings["the cohort's total young"] = column_option("births", header)
        choices = " or ".join(f"{text} (give {any_of(fix)})" for text, fix in meanings.items())
        raise Refusal(f"{self.table.describe(column)} could be {choices}", *meanings.values())

    def _age_checks(self) -> list[CellCheck]:
        column, (age, _, is_open) = self.columns.age, self.ages
        name_column = column_option("name")
        return [
            CellCheck(
                column,
                ~(np.isfinite(age) & (age >= 0)),
                "give the age at breeding as one number, a range such as 5-9, or 12+ if open",
            ),
            CellCheck(
                column,
                np.append(False, age[1:] == age[:-1]),
                "this age comes twice; if the table has several populations, name the column "
                f"that distinguishes them with {any_of(name_column)}",
                name_column,
            ),
            CellCheck(
                column, np.append(is_open[:-1], False), "only the last age can be an open class"
            ),
            CellCheck(
                column,
                self.ages.invalid_ranges,
                "ranges of age are whole years, each meeting the next",
            ),
        ]

    def _survival_checks(self, convention: str) -> list[CellCheck]:
        column, values = self.columns.survival[0], self.main_survival.values
        if convention == "survivorship":
            rises = np.append(False, values[1:] > values[:-1] * (1 + 1e-12))
            rule = "survivorship cannot rise with age; check this row and the one before"
            return [
                CellCheck(
                    column, ~(np.isfinite(values) & (values >= 0)), "give a number, 0 or more"
                ),
                CellCheck(column, rises, rule),
            ]
        not_needed = np.arange(len(values)) == (0 if convention == "into" else len(values) - 1)
        excused = not_needed & self.parsed.missing(column)[self.rows]
        rule = SURVIVAL_RULE.replace("survival", "yearly rate")
        if self.main_survival.role == "Z":
            rule = MORTALITY_RULE
        return [CellCheck(column, ~((values >= 0) & (values <= 1)) & ~excused, rule)]

    def _model_ages(self) -> Ages:
        """Return the ages as written, or as 1, 2, 3, … under --age-classes."""
        age = self.ages.start
        if self.options.age_classes:
            if not np.allclose(np.diff(age), 1):
                raise InputError(
                    "--age-classes needs classes numbered 1 apart: add the missing ones"
                )
            return self.ages._replace(start=np.arange(1.0, len(age) + 1))
        if age[0] == 0 and self.options.s1 is not None:
            raise InputError(
                "the table starts at age 0, so it includes first-year survival: omit --s1"
            )
        return self.ages

    def _refuse_impossible_table(self, age: Array, survivorship: Survivorship, mx: Array) -> None:
        """Refuse a table that breaks a rule of the model, such as one without a growth rate."""
        columns = self.columns
        column_of = {"age": columns.age, "lx": columns.survival[0], "mx": columns.fertility}
        checks = []
        for field, broken, rule in table_faults(age, survivorship.lx, mx):
            check = CellCheck(column_of[field], broken, rule)
            if field == "mx" and age[0] == 0 and broken[0]:
                advice = "If the rows are age classes, the first ending at age 1, give"
                check = check._replace(
                    rule=f"{rule}. {advice} {any_of(_AGE_CLASSES)}", fix=_AGE_CLASSES
                )
            checks.append(check)
        survival = survivorship.last_survival
        rule = "an open class needs its own survival, from 0 to 1, in its row"
        checks.append(CellCheck(columns.age, self.ages.is_open & (not 0 <= survival <= 1), rule))
        refuse_bad_cells(self.table, self.rows, checks)
        if self.ages.is_open[-1]:
            last_row = self.table.row_name(self.rows[-1])
            self.parsed.remark(f"{last_row} is an open class, at survival {survival:.4g}")

    def _warnings(self, model: LifeTable, survivorship: Survivorship, unit: str) -> Iterator[Note]:
        """Yield the warnings that the table may have been misread."""
        options, column, age = self.options, self.main_survival, self.ages.start
        was_expanded = np.isnan(self.ages.end).all() and len(model.age) > len(age)
        yield from plausibility.check_years_lived(column, age[0])
        if len(age) == 1:
            yield reading.ONE_ROW_LIFE_TABLE(age=age[0])
        elif not self.ages.is_open[-1] and np.isnan(self.ages.end[-1]) and not was_expanded:
            yield from plausibility.check_last_row(model, survivorship, age[-1], options.step or 1)
        if survivorship.convention != "survivorship" and len(self.survival_columns) == 1:
            if np.isnan(column.values[0]) and not options.survival:
                yield reading.FIRST_SURVIVAL_MISSING(column=column.label)
            yield from plausibility.check_falling_survival(column, model.age[0])
        years = plausibility.years_per_step(unit, options)
        yield from plausibility.check_adult_survival(model, years)
        yield from plausibility.check_fertility(
            self.table, self.columns.fertility, model, self.head_counts
        )

    def _with_row_details(
        self, population: Population, ages: Ages, survivorship: Survivorship
    ) -> Population:
        """Add the names of stages, the current counts and the standard deviations."""
        table, columns, rows, widths = self.table, self.columns, self.rows, ages.widths
        if np.isnan(ages.end).all() and len(rows) > 1:
            widths[-1] = widths[-2]
        edges = np.append(ages.start, ages.start[-1] + widths[-1])
        edges /= widths[0] if self.options.step else 1
        # Survival into an age acts on the interval before that age's row.
        is_into = survivorship.convention == "into"
        survival_edges = np.append(0, edges[:-1]) if is_into else edges.copy()
        steps = np.maximum(np.diff(survival_edges), 1e-9) / np.maximum(survivorship.powers, 1e-9)
        if ages.is_open[-1]:
            edges[-1] = survival_edges[-1] = np.inf
        spans, uncertain = row_details.spans_between(edges), []
        if survivorship.convention != "survivorship":
            rate = "mortality" if self.main_survival.role == "Z" else "survival"
            survival_spans = row_details.spans_between(survival_edges)
            uncertain += row_details.uncertain_cells(
                table, columns.survival[0], rows, rate, survival_spans, steps
            )
        uncertain += row_details.uncertain_cells(table, columns.fertility, rows, "fertility", spans)
        return replace(
            population,
            stages=row_details.stage_names(table, rows, spans),
            counts=row_details.current_counts(table, rows, spans),
            uncertain_cells=uncertain,
        )


def _time_unit_notes(unit: str | None, age: Array, step: float | None) -> Iterator[Note]:
    """Yield a note on ages that are not in years. `step` is the length of a row, in years."""
    if not unit:
        return
    intervals = np.diff(age) if len(age) > 1 else np.ones(1)
    about = {"unit": unit, "interval": intervals[0], "units_per_year": 1 / YEARS_IN[unit]}
    if not np.allclose(intervals, intervals[0]):
        yield reading.UNEVEN_AGES_NOT_IN_YEARS(unit=unit)
    elif not step:
        yield reading.AGES_NOT_IN_YEARS(**about)
    elif not np.isclose(step, intervals[0] * YEARS_IN[unit], rtol=0.02):
        yield reading.STEP_DISAGREES_WITH_AGES(**about, step=step)


def _population(parsed: ParsedTable, columns: LifeTableColumns, rows: Rows) -> Population:
    """Read one population. If that fails, try again without a column that may be a sample size."""
    try:
        return _LifeTableReader(parsed, columns, rows).read()
    except InputError:
        sample_sizes = [i for i in columns.survival if is_sample_size(parsed.table.headers[i])]
        if not 0 < len(sample_sizes) < len(columns.survival):
            raise
    parsed.remark(
        f"{parsed.table.describe(sample_sizes[0])} was taken as a sample size, and not used"
    )
    others = [i for i in columns.survival if i not in sample_sizes]
    return _LifeTableReader(parsed, columns._replace(survival=others), rows).read()


def read_life_tables(
    tables: Sequence[Table], options: ReadOptions, default_name: str
) -> tuple[Populations, list[str]]:
    """Return the populations, and lines that say how the columns were read."""
    parsed_tables = list(map(ParsedTable, tables))
    column_sets = [
        (parsed, columns)
        for parsed in parsed_tables
        for columns in life_table_columns(parsed.table)
    ]
    last_age_read = np.inf

    def read(parsed: ParsedTable, columns: LifeTableColumns, rows: Rows) -> Population:
        """Read a population, and refuse it if it looks like the rest of the one before."""
        nonlocal last_age_read
        previous_last_age, last_age_read = last_age_read, np.inf
        population = _population(parsed, columns, rows)
        age = parsed.ages(columns.age).start[rows]
        if age.min() > previous_last_age:
            raise InputError(
                f"it starts at age {age.min():g}, after the table before it ends: if they are one "
                "table, delete the header between them or spell their names alike; if not, add a "
                "row for age 0"
            )
        last_age_read = age.max()
        return population

    names, jobs = [], []
    for number, (parsed, columns) in enumerate(column_sets, 1):
        alone = sum(other.table.sheet == parsed.table.sheet for other, _ in column_sets) == 1
        title = "" if alone else columns.title or f"table {number}"
        for group, rows in rows_by_population(parsed, columns):
            name = parsed.table.with_sheet_name(", ".join(filter(None, [group, title])))
            names.append(name or default_name)
            jobs.append((quoted(name) if name else "", partial(read, parsed, columns, rows)))
    populations = Populations.of(names, attempt(jobs, options.skip_invalid))
    remarks = [line for parsed in parsed_tables for line in list(parsed.remarks)[:SCREENFUL]]
    return populations, remarks
