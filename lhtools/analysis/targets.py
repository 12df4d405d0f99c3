"""The exact factor on one vital rate that gives a wanted λ₁."""

from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from lhtools.errors import InputError
from lhtools.models.changes import SLACK
from lhtools.models.checks import Numbers
from lhtools.models.geometric import adult_series, adult_span, log_survival
from lhtools.models.life_table import LifeTable
from lhtools.models.vital_rates import VitalRates, log_first_births

FACTOR_COLUMNS = ["factor_m", "factor_Sj", "factor_Sa"]


class _Parts(NamedTuple):
    """What the three factors need to know of a model."""

    alpha: Numbers
    log_first: Numbers  # ln(l_α·m_α)
    log_sa: Numbers
    log_adults: Callable[..., Numbers]  # (u, span) -> ln of the adult series
    span: Numbers
    best_juvenile: Numbers  # the highest yearly survival that each factor multiplies
    best_adult: Numbers


def _parts_of_rates(rates: VitalRates) -> _Parts:
    span = adult_span(rates.alpha, rates.omega)
    return _Parts(
        rates.alpha,
        log_first_births(rates.alpha, rates.s1, rates.sj, rates.m),
        log_survival(rates.sa),
        lambda u, span: adult_series(u, span)[0],
        span,
        np.maximum(rates.s1, rates.sj * (rates.alpha != 1)),
        rates.sa * (span > 0),
    )


def _parts_of_table(table: LifeTable) -> _Parts:
    schedule = table.schedule
    kept = (table.age > 0) & (table.age <= schedule.age[-1])
    age, lx = np.append(0, table.age[kept]), np.append(1, table.lx[kept])
    yearly = (lx[1:] / lx[:-1]) ** (1 / np.diff(age))
    juvenile = age[1:] <= schedule.age[0]
    return _Parts(
        schedule.age[0],
        schedule.log_births[0],
        schedule.log_sa,
        np.vectorize(lambda u, _: schedule.adults(u)[0], otypes=[float]),
        0.0,
        yearly[juvenile].max(initial=0),
        yearly[~juvenile].max(initial=schedule.open_survival ** (1 / schedule.step)),
    )


def check_target(target: Any) -> None:
    if not (isinstance(target, Real) and 0 < float(target) < np.inf):
        raise InputError(f"target λ₁ = {target!r}: give a number above 0, such as 1 for no change")


def _adult_factor(parts: _Parts, u: Numbers, needed: Numbers) -> Numbers:
    """The k at which the adult series, with x·k for x, has the logarithm `needed`."""
    from scipy.optimize.elementwise import find_root  # slow to import

    def shortfall(k: Numbers, u: Numbers, span: Numbers, needed: Numbers) -> Numbers:
        # Reciprocals stay finite where an endless series diverges.
        return np.exp(-parts.log_adults(u - log_survival(k), span)) - np.exp(-needed)

    most = (1 + SLACK) / np.where(parts.best_adult > 0, parts.best_adult, 1)
    root = find_root(shortfall, (0.0, most), args=(u, parts.span, needed))
    return np.where(root.success & (parts.best_adult > 0), root.x, np.nan)


def target_factors(
    model: VitalRates | LifeTable, target: float
) -> tuple[dict[str, Numbers], dict[str, Numbers]]:
    """The three factors (NaN where there is none), and for each reason the rows it applies to."""
    parts = _parts_of_rates(model) if isinstance(model, VitalRates) else _parts_of_table(model)
    r = np.log(target)
    u, needed = r - parts.log_sa, parts.alpha * r - parts.log_first
    with np.errstate(all="ignore"):
        outlasting = np.isinf(model.characteristic(target))
        log_f = parts.log_adults(u, parts.span) - needed
        # f(target) must become 1. It is proportional to m, and to the juvenile factor to the α.
        fertility, juvenile = np.exp(-log_f), np.exp(-log_f / parts.alpha)
        there = np.abs(log_f) < SLACK
        adult = np.where(there, 1.0, _adult_factor(parts, u, needed))
        too_high = juvenile * parts.best_juvenile > 1 + SLACK
    no_youth = np.equal(parts.alpha, 0)
    no_adult, idle = np.isnan(adult), np.equal(parts.best_adult, 0)
    factors = (
        np.where(outlasting, np.nan, fertility),
        np.where(outlasting | too_high | no_youth, np.nan, juvenile),
        adult,
    )
    reasons = {
        "no factor_m or factor_Sj: adult survival alone keeps λ₁ above the target": outlasting,
        "no factor_Sj: it would need a juvenile survival above 1": too_high,
        "no factor_Sj: with births at age 0 there are no juvenile years": no_youth,
        "no factor_Sa: females breed once, so adult survival has no effect": no_adult & idle,
        "no factor_Sa: the first litter alone exceeds the target": no_adult & ~idle & (needed <= 0),
        "no factor_Sa: it would need an adult survival above 1": no_adult & ~idle & (needed > 0),
    }
    return dict(zip(FACTOR_COLUMNS, factors, strict=True)), reasons
