"""Building a life table from checked columns, given how much time each row covers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lhtools.applied.io import plausibility
from lhtools.applied.io.layouts.ages import Ages, expand_age_ranges, row_lengths
from lhtools.applied.io.layouts.survival import Survivorship
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import YEARS_IN
from lhtools.errors import InputError
from lhtools.models.checks import MOST_CLASSES, Array
from lhtools.models.life_table import LifeTable


def _breeds_in_rows_of_several_years(age: Array, mx: Array) -> bool:
    """Return whether the ages are whole years, and some row that breeds covers more than one."""
    are_whole_years = not np.any(age % 1) and age[-1] < MOST_CLASSES
    return are_whole_years and bool(np.any(row_lengths(age)[mx > 0] > 1))


def _check_period_of_fertility(model: LifeTable, annual: LifeTable) -> Iterator[Note]:
    """Warn if the answer would clearly change were fertility an annual rate."""
    years = row_lengths(model.age)[model.mx > 0].max()
    if both := plausibility.growth_if_different(model, annual, 1):
        growth, annual_growth = both
        yield reading.FERTILITY_COUNTED_ONCE_PER_ROW(
            years=years, growth=growth, annual_growth=annual_growth
        )


def _row_by_row(
    ages: Ages, survivorship: Survivorship, mx: Array, options: ReadOptions
) -> LifeTable:
    """Return a life table with the rows of the file."""
    age, intervals = ages.start, np.diff(ages.start)
    if options.step and intervals.size:  # a row is then one step, whatever the unit of its age
        if not np.allclose(intervals, intervals[0]):
            raise InputError("--step needs rows of one length: give the ages in years, and omit it")
        age = age / intervals[0]
    open_survival = survivorship.last_survival if ages.is_open[-1] else None
    return LifeTable(age=age, lx=survivorship.lx, mx=mx, open_survival=open_survival)


def life_table_model(
    ages: Ages, survivorship: Survivorship, mx: Array, unit: str, options: ReadOptions
) -> tuple[LifeTable, list[Note]]:
    """Return the life table, with notes on what was assumed. `unit` is the unit of its ages."""
    notes = [reading.BIRTHS_AT_AGE_ZERO()] if mx[ages.start == 0].any() else []
    has_ranges = np.isfinite(ages.end).any() and not options.age_classes and ages.widths.max() > 1
    if has_ranges and options.step:
        raise InputError("ranges of age are in years, and so are the results: omit --step")
    skips_years = (
        not (has_ranges or options.step)
        and unit == "year"
        and _breeds_in_rows_of_several_years(ages.start, mx)
    )
    if skips_years and options.fertility_per == "year":
        ages, has_ranges = ages.as_ranges(), True
    if has_ranges:
        if options.fertility_per:
            notes.append(reading.AGE_RANGES_EXPANDED(period=options.fertility_per))
        else:
            notes.append(reading.AGE_RANGES_WITH_ANNUAL_FERTILITY())
        return expand_age_ranges(ages, survivorship, mx, options), notes

    model = _row_by_row(ages, survivorship, mx, options)
    if skips_years and not options.fertility_per:
        annual = expand_age_ranges(ages.as_ranges(), survivorship, mx, options)
        notes += _check_period_of_fertility(model, annual)
    years_in_row = row_lengths(model.age) * (options.step or YEARS_IN[unit])
    if options.fertility_per == "year" and not np.allclose(years_in_row[mx > 0], 1):
        model = replace(model, mx=mx * years_in_row)
        notes.append(reading.ANNUAL_FERTILITY_SCALED())
    return model, notes
