"""Newton's method on the characteristic equation, for every age-structured model.

    ln f(r) = ln(l_α·m_α) − α·r + ln(adult series)        (A2.2)

is convex and falls with slope −Ā (A2.3), so steps taken from the left climb to the root.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Numbers

# u = r − ln Sa, and any arrays that shape the series  ->  ln of the adult series, and Ā − α
AdultSeries = Callable[..., tuple[Numbers, Numbers]]

MOST_STEPS = 200
CLOSE = 3e-6  # each step squares the relative error, so a change this small leaves 1e-11


class Root(NamedTuple):
    r: Numbers
    u: Numbers  # r − ln Sa, carried beside r because the subtraction loses it when λ₁ ≈ Sa
    R0: Numbers
    adult_years: Numbers  # Ā − α
    mu1: Numbers
    T: Numbers
    first_share: Numbers  # of all births, those to mothers aged α


def search_floor(age: Numbers, span: Numbers, log_births: Numbers, log_sa: Numbers) -> Numbers:
    """A lower bound on u where breeding goes on long after `age`, so that it costs no more steps.

    It follows from 1 − x ≤ u, and holds only if the end of the series is too far off to count.
    """
    floor = 1 / (age + np.exp(np.minimum(age * log_sa - log_births, 700.0)))
    return np.where(span * floor > 40, floor, -np.inf)


def _some(rows: Numbers, *arrays: Numbers) -> list[Numbers]:
    """These rows of each array. A scalar stays as it is."""
    return [a[rows] if np.ndim(a) else a for a in arrays]


def _newton(adults: AdultSeries, r: Numbers, u: Numbers, *given: Numbers) -> list[Numbers]:
    """r, u, ln of the adult series, and Ā − α at the root."""
    alpha, log_first, floor, *shape = given
    log_sum, years = adults(u, *shape)
    for _ in range(MOST_STEPS):
        log_f, before = log_first - alpha * r + log_sum, years
        step = np.maximum(log_f / (alpha + years), floor - u)
        r, u = r + step, u + step
        log_sum, years = adults(u, *shape)
        unsettled = (np.abs(log_f) > CLOSE) | (np.abs(years - before) > CLOSE * years)
        if np.count_nonzero(unsettled) <= unsettled.size / 2:
            break
    # What is left of the error is too small to move Ā, so the last step needs no new series.
    step = (log_first - alpha * r + log_sum) / (alpha + years)
    root = [r + step, u + step, log_sum - years * step, years]
    if 0 < np.count_nonzero(unsettled) <= unsettled.size / 2:  # the few go on alone
        rows = np.nonzero(unsettled)
        for column, values in zip(root, _newton(adults, *_some(rows, r, u, *given)), strict=True):
            column[rows] = values
    return root


def solve_characteristic(
    alpha: Numbers,
    log_first: Numbers,
    log_sa: Numbers,
    adults: AdultSeries,
    *shape: Numbers,
    floor: Numbers,
    improve: Callable[[Numbers], Numbers] = lambda r: r,
) -> Root:
    """Solve f = 1. The arrays are all of one shape.

    log_first: ln(l_α·m_α). shape: what `adults` takes besides u. floor: a lower bound on u.
    improve: a quick way to a better starting r.
    """
    cohort_sum, cohort_years = adults(-log_sa, *shape)
    log_r0, mu1 = log_first + cohort_sum, alpha + cohort_years

    r = improve(np.maximum(log_r0 / mu1, floor + log_sa))  # the first step is from λ = 1
    r, u = np.maximum(r, floor + log_sa), np.maximum(r - log_sa, floor)
    r, u, log_sum, years = _newton(adults, r, u, alpha, log_first, floor, *shape)

    def halfway(rows: Numbers) -> Numbers:
        return adults(*_some(rows, u - r / 2, *shape))[1]

    lag = mean_slope(r, cohort_sum - log_sum, cohort_years, years, halfway, offset=alpha)
    with np.errstate(over="ignore"):
        r0 = np.exp(log_r0)
    return Root(r, u, r0, years, mu1, alpha + lag, np.exp(-log_sum))


def mean_slope(
    r: Numbers,
    drop: Numbers,
    at_zero: Numbers,
    at_root: Numbers,
    halfway: Callable[[Numbers], Numbers],
    offset: Numbers = 0.0,
) -> Numbers:
    """drop/r, as in T = ln R₀/r. Beside r = 0 that is 0/0, so Simpson's rule averages Ā."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        slope = np.asarray(np.divide(drop, r))
        stationary = np.abs(r) * (offset + np.maximum(at_zero, at_root)) < 1e-3
    if stationary.any():
        rows = np.nonzero(stationary) if stationary.ndim else ()
        slope[rows] = (sum(_some(rows, at_zero, at_root)) + 4 * halfway(rows)) / 6
    return slope[()]
