"""The geometric series over the adult ages, in forms that keep their digits.

With x = Sa/λ, the adult terms of the characteristic function are 1, x, …, x^span, where
span = ω − α = c − 1. Every function takes u = −ln x = r − ln Sa.
"""

from collections.abc import Callable

import numpy as np

from lhtools.models.checks import Numbers

ENDLESS = 1e300  # stands for an infinite span, so that span·x^span is 0 and not NaN
LOG_OF_ZERO = -1e6  # stands for ln 0, so that 0·ln 0 is 0 and not NaN


def log_survival(survival: Numbers) -> Numbers:
    with np.errstate(divide="ignore"):
        return np.maximum(np.log(survival), LOG_OF_ZERO)


def adult_span(alpha: Numbers, omega: Numbers) -> Numbers:
    return np.minimum(omega - alpha, ENDLESS)


def _steepness(u: Numbers) -> Numbers:
    """|u|, kept off 0 so that the ratios below take their limits at x = 1."""
    return np.maximum(np.abs(u), 1e-305)


def _patch(
    values: Numbers, where: Numbers, formula: Callable[..., Numbers], *of: Numbers
) -> Numbers:
    """As np.where, but the formula is worked out only for the few rows that need it."""
    if not where.any():
        return values
    if not np.ndim(values):
        return formula(*of)
    rows = np.nonzero(np.broadcast_to(where, values.shape))
    values[rows] = formula(*(np.broadcast_to(a, values.shape)[rows] for a in of))
    return values


def _mean_beside_one(a: Numbers, span: Numbers) -> Numbers:
    ca = (span + 1) * a
    return span / 2 * (1 - (ca + a) / 6 * (1 - (ca * ca + a * a) / 60))


def adult_series(u: Numbers, span: Numbers) -> tuple[Numbers, Numbers]:
    """ln[(1 − x^c)/(1 − x)] of eq. A2.2, and Ā − α of eq. A2.4.

    Read from the oldest age down, a series with x > 1 is one with 1/x, so only x ≤ 1 is summed.
    """
    a = _steepness(u)
    with np.errstate(over="ignore", invalid="ignore"):
        odds = 1 / np.expm1(a)  # x/(1 − x)
        fall = span * a
        spent = -np.expm1(-np.minimum(fall, 50.0))  # 1 − x^span
        later = odds * spent  # x + x² + … + x^span
        log_sum = np.log1p(later)
        # The second and third terms of A2.4, over one denominator.
        mean = odds * (spent * (1 + odds) - span * (1 - spent)) / (1 + later)
        # Those terms cancel beside x = 1, where the Taylor series about A2.5 takes over.
        mean = _patch(mean, fall + a < 0.01, _mean_beside_one, a, span)
    rising = np.less(u, 0)
    log_sum = _patch(log_sum, rising, np.add, log_sum, fall)
    return log_sum, _patch(mean, rising, np.subtract, span, mean)


def rough_root(
    r: Numbers, alpha: Numbers, span: Numbers, log_first: Numbers, log_sa: Numbers
) -> Numbers:
    """Newton's steps on eqs. A2.2 and A2.4 as printed, in single precision.

    They are several times cheaper than exact steps, and only choose where those start.
    """
    with np.errstate(all="ignore"):
        rough, alpha, log_first, log_sa, c = (
            np.asarray(value, np.float32)
            for value in (r, alpha, log_first, log_sa, np.minimum(span + 1, 1e20))
        )
        for _ in range(4):
            log_x = log_sa - rough
            x, power = np.exp(log_x), np.exp(np.maximum(c * log_x, -80))
            rest, spent = 1 - x, 1 - power
            abar = alpha + x / rest - c * power / spent
            rough = rough + (log_first - alpha * rough + np.log(spent / rest)) / abar
        return np.where(np.abs(rough) < 100, rough, r)


def last_age_weight(u: Numbers, span: Numbers) -> Numbers:
    """−q of eq. A2.10 for x ≤ 1. For x > 1, −q is this plus ln x."""
    a = _steepness(u)
    ca = (span + 1) * a
    return a / np.expm1(np.minimum(ca, 700.0)) * (ca < 700)


def graduating_share(u: Numbers, duration: Numbers) -> Numbers:
    """γ of eq. A2.17: the share of a stage that is in its last year."""
    return np.exp(-adult_series(-u, adult_span(1, duration))[0])
