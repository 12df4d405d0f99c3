"""Warnings that the animal which a table describes is implausible.

These checks look at the resulting rates, so they run whatever options the user gave. Some insects
and fish really are extreme, so a failed check is a warning and never a refusal.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from lhtools.applied.io.layouts.field_units import RateConversion
from lhtools.applied.io.layouts.survival import SurvivalColumn, Survivorship
from lhtools.applied.io.layouts.table import Table
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes import reading
from lhtools.applied.notes.note import Note
from lhtools.applied.population.populations import YEARS_IN
from lhtools.errors import InputError
from lhtools.models.checks import Array, Numbers
from lhtools.models.demography import Demography
from lhtools.models.life_table import LifeTable
from lhtools.models.vital_rates import VitalRates

MANY_DAUGHTERS = 25  # in a lifetime
LOW_ADULT_SURVIVAL = 0.1  # per year
LATE_MATURITY, LONG_ADULT_LIFE = 3, 5  # years
# The differences between two readings that count as a clear change in the answer.
CLEAR_CHANGE_IN_R, CLEAR_REVERSAL_OF_R, CLEAR_CHANGE_IN_ELASTICITY = 0.05, 0.01, 0.1
MANY_ADULTS_LEFT = 0.5  # in the last row, as a fraction of those in the first row that breeds
HIGH_SURVIVAL = 0.8  # into the last row, at which the females show no sign of dying out
FAR_OFF = 3  # the factor by which an assumed rate differs from the rates that were given
_YEARS_LIVED = re.compile(r"[n\d]*_?L[\W_]*x(?![a-z])")


def years_per_step(unit: str, options: ReadOptions) -> float:
    """Return the length in years of the unit in which a model's ages are counted."""
    return options.step or YEARS_IN[unit]


def _matures_late_or_lives_long(alpha: Numbers, omega: Numbers) -> Numbers:
    """Return whether an animal that breeds more than once is slow, given its ages in years."""
    lives_long = np.isfinite(omega) & (omega - alpha >= LONG_ADULT_LIFE)
    return (omega > alpha) & ((alpha >= LATE_MATURITY) | lives_long)


def _check_constant_rates(rates: Mapping[str, Array], years: float) -> Iterator[tuple[int, Note]]:
    """Yield each row whose adult survival is implausibly low, with a warning."""
    rows = np.flatnonzero(rates["sa"] <= LOW_ADULT_SURVIVAL**years)
    alpha, omega, survival = (rates[name][rows] for name in ("alpha", "omega", "sa"))
    omega = np.where(np.isnan(omega), np.inf, omega)
    with np.errstate(all="ignore"):  # invalid rows are refused later
        breeds_once = (survival == 0) & np.isinf(omega)
        implausible = _matures_late_or_lives_long(alpha * years, omega * years) & ~breeds_once
        annual_survival = survival ** (1 / years)
    for row, value in zip(rows[implausible].tolist(), annual_survival[implausible], strict=True):
        yield row, reading.ADULT_SURVIVAL_NEAR_ZERO(survival=value)


def check_rates(conversion: RateConversion) -> Iterator[tuple[int, Note]]:
    """Yield each implausible row of a table of constant rates, with its warning."""
    years = years_per_step(conversion.timing.unit, conversion.table.options)
    yield from _check_constant_rates(conversion.rates, years)
    yield from _check_blank_first_year_survival(conversion)


def _check_blank_first_year_survival(conversion: RateConversion) -> Iterator[tuple[int, Note]]:
    """Warn where a blank S₁ became Sj, although the two differ greatly in the other rows."""
    s1, sj = conversion.rates["s1"], conversion.rates["sj"]
    assumed = conversion.s1_follows_sj & ~conversion.is_minimal & (sj > 0)
    if "s1" not in conversion.columns or not assumed.any():
        return
    given = ~conversion.blank("s1") & (s1 > 0) & (sj > 0)
    ratio = np.median(s1[given] / sj[given]) if given.any() else 1
    if max(ratio, 1 / ratio) >= FAR_OFF:
        for row in np.flatnonzero(assumed).tolist():
            yield row, reading.BLANK_FIRST_YEAR_SURVIVAL_IS_UNLIKELY(sj=sj[row], ratio=ratio)


def check_model(rates: VitalRates, years: float) -> Iterator[tuple[int, Note]]:
    """Yield each implausible population of a one-dimensional model, with its warning."""
    return _check_constant_rates(vars(rates), years)


def check_adult_survival(model: LifeTable, years: float) -> Iterator[Note]:
    """Warn if mean survival between the first and last ages of breeding is implausibly low."""
    breeding = np.flatnonzero((model.mx > 0) & (model.lx > 0))
    adults = slice(breeding[0], breeding[-1] + 1)
    age, lx = model.age[adults] * years, model.lx[adults]
    if len(age) < 2:
        return
    omega = np.inf if model.open_survival and model.mx[-1] else age[-1]
    with np.errstate(all="ignore"):
        interval = np.average(np.diff(age), weights=lx[:-1])
        survival = (lx[1:].sum() / lx[:-1].sum()) ** (1 / interval)
    if survival <= LOW_ADULT_SURVIVAL and _matures_late_or_lives_long(age[0], omega):
        yield reading.ADULT_SURVIVAL_NEAR_ZERO(survival=survival)


def check_fertility(
    table: Table, column: int, model: LifeTable, head_counts: Array | None
) -> Iterator[Note]:
    """Warn if a life table's fertility looks like a cohort's total births, or like a death rate."""
    about = {"column": table.describe(column), "header": table.headers[column]}
    mx, daughters = model.mx, model.lx @ model.mx
    if head_counts is not None and table.meanings[column].role != "births":
        daughters_if_totals = mx.sum() / head_counts[0]
        if 0.1 < daughters_if_totals < MANY_DAUGHTERS < daughters:
            yield reading.FERTILITY_LIKE_COHORT_BIRTHS(**about, daughters=daughters)
    if _equals_death_rate(model):
        yield reading.FERTILITY_EQUALS_DEATH_RATE(**about)


def _equals_death_rate(model: LifeTable) -> bool:
    """Return whether mx is the fraction that dies, or the deaths per animal-year lived."""
    if len(model.mx) <= 2:
        return False
    dying, widths = 1 - model.survival[:-1], np.diff(model.age)
    with np.errstate(divide="ignore"):
        death_rates = dying, dying / (1 - dying / 2), -np.log1p(-dying)
        highest = dying[0] / (1 - dying[0])
    for mx in (model.mx[:-1], model.mx[:-1] * widths):
        # Infants die early in their first year, which can raise that year's rate up to `highest`.
        is_infant_rate = len(mx) > 2 and model.age[0] == 0 and dying[0] <= mx[0] <= highest
        rows = slice(int(is_infant_rate), None)
        if any(np.allclose(mx[rows], rate[rows], 0.02, 0.005) for rate in death_rates):
            return True
    return False


def check_years_lived(column: SurvivalColumn, first_age: float) -> Iterator[Note]:
    """Warn of a column headed Lx, unless it starts as survivorship must, with 1 at age 0."""
    if _YEARS_LIVED.match(column.header) and not (first_age == 0 and column.values[0] == 1):
        yield reading.SURVIVORSHIP_MAY_BE_YEARS_LIVED(column=column.label)


def check_falling_survival(column: SurvivalColumn, first_age: float) -> Iterator[Note]:
    """Warn if a column that was read as age-specific survival falls as survivorship does."""
    values = column.values[column.values > 0]
    if column.role in ("qx", "Z") or len(values) < 4 or values[-1] > values[0] / 2:
        return
    changes = np.diff(values)
    if np.all(changes <= 0) and np.sum(changes < 0) >= max(3, len(changes) / 2):
        kind = reading.SURVIVAL_FALLS_LIKE_SURVIVORSHIP
        if np.isnan(column.values).any() or (first_age == 0 and values[0] < 1):
            kind = reading.SURVIVAL_FALLS_LIKE_SHIFTED_SURVIVORSHIP
        yield kind(column=column.label, first=values[0], last=values[-1])


def check_last_row(
    model: LifeTable, survivorship: Survivorship, written_age: float, step: float
) -> Iterator[Note]:
    """Warn if the answer would clearly change were the last row to stand for all older ages.

    `written_age` is the age in the file's last row, and `step` converts the model's λ₁ to the unit
    of the results.
    """
    survival, stated_as = survivorship.last_survival, survivorship.last_stated_as
    if not (model.mx[-1] > 0 and model.lx[-1] > 0 and 0 < survival <= 1):
        return
    adults = model.lx[model.mx > 0]
    adults_left = adults[-1] / adults[0]
    # Nearly every table of survivorship ends above 0, so only one that ends high is suspect.
    ends_high = len(adults) > 1 and adults_left >= MANY_ADULTS_LEFT and survival >= HIGH_SURVIVAL
    if not (stated_as or ends_high):
        return
    kind = {
        "out": reading.LAST_SURVIVAL_IGNORED,
        "into": reading.LAST_ROW_MAY_BE_OPEN,
        "": reading.SURVIVORSHIP_ENDS_EARLY,
    }[stated_as]
    if both := growth_if_different(model, replace(model, open_survival=survival), step):
        growth, open_growth = both
        yield kind(
            survival=survival,
            percent=100 * adults_left,
            age=written_age,
            growth=growth,
            open_growth=open_growth,
        )


def growth_if_different(
    as_read: LifeTable, other: LifeTable, step: float
) -> tuple[float, float] | None:
    """Return the annual λ₁ of two readings of one table, if their answers differ clearly."""
    try:
        first, second = as_read.solve(), other.solve()
    except InputError:
        return None  # the analysis reports a model that cannot be solved
    if not _differ_clearly(first, second):
        return None
    with np.errstate(over="ignore"):
        return np.exp(first.r / step), np.exp(second.r / step)


def _differ_clearly(first: Demography, second: Demography) -> bool:
    """Return whether two results differ clearly in growth, in trend, or in the top-ranked rate."""
    change_in_r = abs(second.r - first.r)
    reverses = first.r * second.r < 0 and change_in_r > CLEAR_REVERSAL_OF_R
    before, after = (np.array(result.pattern) for result in (first, second))
    reranks = (
        before.argmax() != after.argmax()
        and np.abs(after - before).max() > CLEAR_CHANGE_IN_ELASTICITY
    )
    return bool(change_in_r > CLEAR_CHANGE_IN_R or reverses or reranks)
