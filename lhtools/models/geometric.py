"""The geometric series over the adult ages, in forms that keep their digits.

With x = Sa/λ, the adult terms of the characteristic function are 1, x, …, x^span, where
span = ω − α = c − 1. Every function takes u = −ln x = r − ln Sa.
"""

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
        ca = fall + a
        flat = ca < 0.01
        if flat.any():
            series = span / 2 * (1 - (ca + a) / 6 * (1 - (ca * ca + a * a) / 60))
            mean = np.where(flat, series, mean)
    rising = u < 0
    if np.any(rising):
        log_sum = log_sum + rising * fall
        mean = np.where(rising, span - mean, mean)
    return log_sum, mean


def last_age_weight(u: Numbers, span: Numbers) -> Numbers:
    """−q of eq. A2.10 for x ≤ 1. For x > 1, −q is this plus ln x."""
    a = _steepness(u)
    ca = (span + 1) * a
    return a / np.expm1(np.minimum(ca, 700.0)) * (ca < 700)


def graduating_share(u: Numbers, duration: Numbers) -> Numbers:
    """γ of eq. A2.17: the share of a stage that is in its last year."""
    return np.exp(-adult_series(-u, adult_span(1, duration))[0])
