"""The geometric series over the adult ages, in numerically stable forms.

With x = Sa/λ, the adult terms of the characteristic function are 1, x, …, x^span, where span = ω −
α (Mollet 2005, eq. A2.1). The printed formulas lose their digits near x = 1, so the functions here
take u = −ln x = r − ln Sa. Where they occur, `log_sa` is ln Sa, and `log_first` is ln(l_α·m_α).
"""

from collections.abc import Callable

import numpy as np

from lhtools.models.checks import Numbers

ENDLESS = 1e300  # stands for an infinite span, so that span·x^span is 0 and not NaN
LOG_OF_ZERO = -1e6  # stands for ln 0, so that 0·ln 0 is 0 and not NaN


def log_survival(survival: Numbers) -> Numbers:
    """Take the logarithm of a survival, with a finite value in place of ln 0."""
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(survival), LOG_OF_ZERO)


def adult_span(alpha: Numbers, omega: Numbers) -> Numbers:
    """Count the breeding ages after the first."""
    return np.minimum(omega - alpha, ENDLESS)


def _nonzero_magnitude(u: Numbers) -> Numbers:
    """Return the magnitude of u, kept above 0 so that ratios take their limits at x = 1."""
    return np.maximum(np.abs(u), 1e-305)


def _replace_where(
    values: Numbers, where: Numbers, formula: Callable[..., Numbers], *arguments: Numbers
) -> Numbers:
    """Replace some values by a formula, which is evaluated only for the rows that need it."""
    if not where.any():
        return values
    if not np.ndim(values):
        return formula(*arguments)
    rows = np.nonzero(np.broadcast_to(where, values.shape))
    values[rows] = formula(*(np.broadcast_to(a, values.shape)[rows] for a in arguments))
    return values


def _adult_years_near_one(abs_u: Numbers, span: Numbers) -> Numbers:
    """Return Ā − α near x = 1, from its Taylor series about the limit in eq. A2.5."""
    c_times_u = (span + 1) * abs_u
    return (
        span
        / 2
        * (1 - (c_times_u + abs_u) / 6 * (1 - (c_times_u * c_times_u + abs_u * abs_u) / 60))
    )


def adult_series(u: Numbers, span: Numbers) -> tuple[Numbers, Numbers]:
    """Sum the adult terms of the characteristic function, and find their mean delay after α.

    With c = ω − α + 1, eqs. A2.2 and A2.4 give::

        series = (1 − x^c)/(1 − x)
        Ā − α  = x/(1 − x) − c·x^c/(1 − x^c)

    A series with x > 1, read from the oldest age down, is a series in 1/x. So only series with x ≤
    1 are summed, and nothing overflows.

    Returns the natural logarithm of the series, and Ā − α.
    """
    abs_u = _nonzero_magnitude(u)
    with np.errstate(over="ignore", invalid="ignore"):
        odds = 1 / np.expm1(abs_u)  # x/(1 − x)
        log_decline = span * abs_u
        one_minus_power = -np.expm1(-np.minimum(log_decline, 50.0))  # 1 − x^span
        later_terms = odds * one_minus_power  # x + x² + … + x^span
        log_sum = np.log1p(later_terms)
        # The second and third terms of A2.4, over one denominator.
        adult_years = (
            odds * (one_minus_power * (1 + odds) - span * (1 - one_minus_power)) / (1 + later_terms)
        )
        # Those terms cancel beside x = 1, where the Taylor series about A2.5 takes over.
        adult_years = _replace_where(
            adult_years, log_decline + abs_u < 0.01, _adult_years_near_one, abs_u, span
        )
    x_above_one = np.less(u, 0)
    log_sum = _replace_where(log_sum, x_above_one, np.add, log_sum, log_decline)
    return log_sum, _replace_where(adult_years, x_above_one, np.subtract, span, adult_years)


def rough_root(
    r: Numbers, alpha: Numbers, span: Numbers, log_first: Numbers, log_sa: Numbers
) -> Numbers:
    """Improve a first guess at r by four steps of Newton's method in single precision.

    The steps use eqs. A2.2 and A2.4 as printed. They are several times faster than the exact steps,
    and only choose where those start.

    Where the printed equations fail, the first guess is returned.
    """
    with np.errstate(all="ignore"):
        estimate, alpha, log_first, log_sa, c = (
            np.asarray(value, np.float32)
            for value in (r, alpha, log_first, log_sa, np.minimum(span + 1, 1e20))
        )
        for _ in range(4):
            log_x = log_sa - estimate
            x, power = np.exp(log_x), np.exp(np.maximum(c * log_x, -80))
            one_minus_x, one_minus_power = 1 - x, 1 - power
            abar = alpha + x / one_minus_x - c * power / one_minus_power
            estimate = (
                estimate
                + (log_first - alpha * estimate + np.log(one_minus_power / one_minus_x)) / abar
            )
        return np.where(np.abs(estimate) < 100, estimate, r)


def last_age_weight(u: Numbers, span: Numbers) -> Numbers:
    """Calculate the term −q = −x^c·ln x/(1 − x^c) in the elasticities of α and ω (eq. A2.10).

    That is the result where x ≤ 1. Where x > 1, the caller adds ln x to obtain −q.
    """
    abs_u = _nonzero_magnitude(u)
    c_times_u = (span + 1) * abs_u
    return abs_u / np.expm1(np.minimum(c_times_u, 700.0)) * (c_times_u < 700)


def graduating_share(u: Numbers, duration: Numbers) -> Numbers:
    """Calculate γ, the fraction of a stage's animals that are in its final year (eq. A2.17).

    Here u is r − ln S, for the stage's annual survival S. The duration may be infinite.
    """
    return np.exp(-adult_series(-u, adult_span(1, duration))[0])
