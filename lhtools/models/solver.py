"""Newton's method on the characteristic equation, for every age-structured model.

The logarithm of the characteristic function (Mollet 2005, eq. A2.2) is::

    ln f(r) = ln(l_α·m_α) − α·r + ln(adult series)

It is convex in r, and falls with slope −Ā (eq. A2.3). So Newton's step is ln f/Ā, and steps that
start below the root rise to it without overshooting.

The names u, span, log_sa and log_first are those of `geometric`.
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
    """The root of the characteristic equation, and the quantities found along with it.

    Attributes
    ----------
    r : float or array
        The intrinsic rate of increase, ln λ₁, per year.
    u : float or array
        r − ln Sa. It is kept beside r because the subtraction loses digits when λ₁ is near Sa.
    R0 : float or array
        The net reproductive rate, in daughters per newborn female.
    adult_years : float or array
        Ā − α, in years.
    mu1 : float or array
        The mean age of mothers in a cohort, in years.
    T : float or array
        The generation time ln R₀/r, in years.
    first_share : float or array
        The fraction of all newborns whose mother is aged α.
    """

    r: Numbers
    u: Numbers
    R0: Numbers
    adult_years: Numbers
    mu1: Numbers
    T: Numbers
    first_share: Numbers


def search_floor(age: Numbers, span: Numbers, log_births: Numbers, log_sa: Numbers) -> Numbers:
    """Find a lower bound on u, so that a very long breeding life needs no extra steps.

    The bound follows from 1 − x ≤ u. It holds only if the end of the series is too distant to
    affect the sum.

    Elsewhere the result is −∞.
    """
    floor = 1 / (age + np.exp(np.minimum(age * log_sa - log_births, 700.0)))
    return np.where(span * floor > 40, floor, -np.inf)


def _select_rows(rows: Numbers, *arrays: Numbers) -> list[Numbers]:
    """Return the given rows of each array, and any scalar unchanged."""
    return [array[rows] if np.ndim(array) else array for array in arrays]


def _newton(adults: AdultSeries, r: Numbers, u: Numbers, *constants: Numbers) -> list[Numbers]:
    """Iterate to the root, and return r, u, ln of the adult series and Ā − α there."""
    alpha, log_first, floor, *arguments = constants
    log_sum, adult_years = adults(u, *arguments)
    for _ in range(MOST_STEPS):
        log_f, previous = log_first - alpha * r + log_sum, adult_years
        step = np.maximum(log_f / (alpha + adult_years), floor - u)
        r, u = r + step, u + step
        log_sum, adult_years = adults(u, *arguments)
        unconverged = (np.abs(log_f) > CLOSE) | (
            np.abs(adult_years - previous) > CLOSE * adult_years
        )
        if np.count_nonzero(unconverged) <= unconverged.size / 2:
            break
    # What is left of the error is too small to move Ā, so the last step needs no new series.
    step = (log_first - alpha * r + log_sum) / (alpha + adult_years)
    root = [r + step, u + step, log_sum - adult_years * step, adult_years]
    if 0 < np.count_nonzero(unconverged) <= unconverged.size / 2:  # iterate only those rows
        rows = np.nonzero(unconverged)
        for column, values in zip(
            root, _newton(adults, *_select_rows(rows, r, u, *constants)), strict=True
        ):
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
    """Solve the characteristic equation, f(λ₁) = 1, for arrays of populations of one shape.

    `adults` is a function such as `geometric.adult_series`, and `shape` holds its other arguments.
    `floor` comes from `search_floor`, and `improve` turns the first guess at r into a better one.
    """
    cohort_sum, cohort_years = adults(-log_sa, *shape)
    log_r0, mu1 = log_first + cohort_sum, alpha + cohort_years

    r = improve(np.maximum(log_r0 / mu1, floor + log_sa))  # the first step is from λ = 1
    r, u = np.maximum(r, floor + log_sa), np.maximum(r - log_sa, floor)
    r, u, log_sum, adult_years = _newton(adults, r, u, alpha, log_first, floor, *shape)

    def halfway(rows: Numbers) -> Numbers:
        """Return Ā − α at r/2 for the given rows."""
        return adults(*_select_rows(rows, u - r / 2, *shape))[1]

    t_minus_alpha = mean_slope(
        r, cohort_sum - log_sum, cohort_years, adult_years, halfway, offset=alpha
    )
    with np.errstate(over="ignore"):
        r0 = np.exp(log_r0)
    return Root(r, u, r0, adult_years, mu1, alpha + t_minus_alpha, np.exp(-log_sum))


def mean_slope(
    r: Numbers,
    drop: Numbers,
    at_zero: Numbers,
    at_root: Numbers,
    halfway: Callable[[Numbers], Numbers],
    offset: Numbers = 0.0,
) -> Numbers:
    """Calculate drop/r, as in the generation time T = ln R₀/r, even where r is near 0.

    There the ratio is 0/0. But T is also the mean of Ā between λ = 1 and λ₁, so Simpson's rule
    gives it.

    `drop` is the fall in a logarithm between 0 and r. Its rate of fall is `at_zero` and `at_root`
    at the two ends, and `halfway(rows)` at r/2. `offset` is an age that was subtracted from those
    rates.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        slope = np.asarray(np.divide(drop, r))
        stationary = np.abs(r) * (offset + np.maximum(at_zero, at_root)) < 1e-3
    if stationary.any():
        rows = np.nonzero(stationary) if stationary.ndim else ()
        slope[rows] = (sum(_select_rows(rows, at_zero, at_root)) + 4 * halfway(rows)) / 6
    return slope[()]
