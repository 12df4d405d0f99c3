"""Newton's method on the characteristic equation, for every age-structured model.

    ln f(r) = ln(l_α·m_α) − α·r + ln(adult series)        (A2.2)

is convex and falls with slope −Ā (A2.3), so steps taken from the left climb to the root.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Numbers

# u = r − ln Sa  ->  ln of the adult series, and Ā − α
AdultSeries = Callable[[Numbers], tuple[Numbers, Numbers]]

MOST_STEPS = 200
CLOSE = 1e-7  # one more step squares this error in ln f


class Root(NamedTuple):
    r: Numbers
    u: Numbers  # r − ln Sa, carried beside r because the subtraction loses it when λ₁ ≈ Sa
    R0: Numbers
    adult_years: Numbers  # Ā − α
    mu1: Numbers
    T: Numbers
    first_share: Numbers  # of all births, those to mothers aged α


def endless_floor(age: Numbers, log_births: Numbers, log_sa: Numbers) -> Numbers:
    """A lower bound on u when breeding never ends after `age`; it follows from 1 − x ≤ u."""
    return 1 / (age + np.exp(np.minimum(age * log_sa - log_births, 700.0)))


def solve_characteristic(
    alpha: Numbers, log_first: Numbers, log_sa: Numbers, adults: AdultSeries, floor: Numbers
) -> Root:
    """Solve f = 1. `log_first` is ln(l_α·m_α), and the search starts at or above u = `floor`."""
    cohort_sum, cohort_years = adults(-log_sa)
    log_r0, mu1 = log_first + cohort_sum, alpha + cohort_years

    r = log_r0 / mu1  # the first step, from λ = 1
    u = np.maximum(r - log_sa, floor)
    r = np.maximum(r, floor + log_sa)
    log_sum, years = adults(u)
    for _ in range(MOST_STEPS):
        log_f = log_first - alpha * r + log_sum
        step = log_f / (alpha + years)
        r, u = r + step, u + step
        log_sum, years = adults(u)
        if np.abs(log_f).max() < CLOSE:
            break

    lag = mean_slope(
        r, cohort_sum - log_sum, cohort_years, years, lambda: adults(u - r / 2)[1], offset=alpha
    )
    with np.errstate(over="ignore"):
        r0 = np.exp(log_r0)
    return Root(r, u, r0, years, mu1, alpha + lag, np.exp(-log_sum))


def mean_slope(
    r: Numbers,
    drop: Numbers,
    at_zero: Numbers,
    at_root: Numbers,
    halfway: Callable[[], Numbers],
    offset: Numbers = 0.0,
) -> Numbers:
    """drop/r, as in T = ln R₀/r. Beside r = 0 that is 0/0, so Simpson's rule averages Ā."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        slope = np.divide(drop, r)
        stationary = np.abs(r) * (offset + np.maximum(at_zero, at_root)) < 1e-3
    if stationary.any():
        slope = np.where(stationary, (at_zero + 4 * halfway() + at_root) / 6, slope)
    return slope
