"""The exact multiplier on one rate that gives a target λ₁."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lhtools.applied.notes.phrases import Obstacle
from lhtools.applied.population.age_classes import AgeClasses
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.plans import ROUNDING, AgeRange, Change
from lhtools.models.checks import Array, Mask, Numbers

LARGEST_LOG_MULTIPLIER = 115.0  # the search goes no further, in either direction


class TargetedRate(NamedTuple):
    """A rate that could be changed to meet a target."""

    column: str  # its column in the results; a stage has none, so its name stands in
    ages: str = (
        ""  # the ages or the stage whose survival it is, unless it is one of the three rates
    )

    @property
    def rate(self) -> str:
        return "fertility" if self.column == "factor_m" else "survival"

    @property
    def is_stage(self) -> bool:
        return self.column.startswith("stage ")

    @classmethod
    def of_stage(cls, name: str) -> "TargetedRate":
        return cls(f"stage {name}", name)

    def covered(self, classes: Classes) -> Array:
        """Return the fraction of each class to which the multiplier applies."""
        if self.is_stage:
            return classes.covered("survival", classes.stages[self.ages])
        if self.column == "factor_ages":
            return classes.covered_by(Change("survival", ages=self.ages))
        juvenile = classes.covered("survival", AgeRange(0, classes.adult_from))
        if self.column == "factor_Sa":
            return (1 - juvenile) * (classes.end > classes.start) * classes.may_breed_later
        return juvenile if self.column == "factor_Sj" else np.ones(juvenile.shape)


THREE_RATES = [TargetedRate(column) for column in ("factor_m", "factor_Sj", "factor_Sa")]
MULTIPLIER_COLUMNS = [targeted.column for targeted in THREE_RATES]


class Multiplier(NamedTuple):
    """The multiplier that meets a target, for one population or for many."""

    value: Numbers  # NaN where there is none
    obstacle: Numbers  # an Obstacle


@dataclass(frozen=True)
class RequiredChange:
    """The change in one rate that would meet the target, for one population."""

    targeted: TargetedRate
    by_census: Mapping[str, Multiplier]  # with the keys of `for_each_census`
    interval: tuple[float, float] | None = None  # the central 95 % of the draws that have one
    out_of_reach: float = 0  # the fraction of draws that have none
    deaths_to_prevent: float = np.nan  # the fraction at each age that would do instead
    same_as: TargetedRate | None = None  # another targeted rate that covers the same ages

    @property
    def multiplier(self) -> float:
        """The multiplier, or NaN if there is none or if it depends on the census."""
        first, *others = (multiplier.value for multiplier in self.by_census.values())
        return first if np.allclose(others, first, rtol=1e-7, atol=1e-12) else np.nan

    def as_change(self) -> Change:
        """Return this change as part of a plan."""
        targeted = self.targeted
        ages = {"factor_Sj": "juveniles", "factor_Sa": "adults"}.get(targeted.column, targeted.ages)
        if targeted.is_stage and ages.isdigit():
            ages = targeted.column
        return Change(targeted.rate, self.multiplier, ages)

    @property
    def size(self) -> float:
        """The smallest proportional change under any census, by which changes are ordered."""
        sizes = [abs(value - 1) for value, _ in self.by_census.values() if not np.isnan(value)]
        return min(sizes, default=np.inf)


def required_multiplier(classes: Classes, targeted: TargetedRate, target: float) -> Multiplier:
    """Find the multiplier on a rate that gives λ₁ = `target`. For survival, it is per year."""
    from scipy.optimize import brentq, elementwise  # slow to import

    r, widest = np.log(target) * classes.step, LARGEST_LOG_MULTIPLIER / max(classes.step, 1)
    covered = targeted.covered(classes)
    power = np.broadcast_to(covered, np.broadcast_shapes(covered.shape, classes.survival.shape))
    has_effect, ceiling = np.any(power > 0, axis=-1), np.full(power.shape[:-1], widest)
    meets_ceiling: Mask | np.bool = np.zeros(power.shape[:-1], bool)
    if targeted.rate == "survival":
        affected = (power > 0) & classes.may_breed_later
        has_effect, meets_ceiling = affected.any(axis=-1), (affected & ~classes.hidden).any(axis=-1)
        ceiling = np.clip(classes.largest_log_multiplier(power) / classes.step, 0, widest)
        power = power * classes.step

    def gap(log_multiplier: Numbers, rows: Numbers = ...) -> Numbers:
        """Return ln f at the target, which is below 0 while the population falls short of it."""
        some = classes.take(rows) if isinstance(classes, AgeClasses) and power.ndim > 1 else classes
        multipliers = np.exp(np.asarray(log_multiplier)[..., None] * power[rows])
        with np.errstate(divide="ignore"):
            changed = some.multiplied(targeted.rate, multipliers)
            return np.clip(changed.log_characteristic(r), -1e6, 1e6)

    gap_now = gap(0.0)
    limit = np.where(gap_now < 0, ceiling, -widest)
    gap_at_limit = gap(limit)
    met_now, met_at_limit = np.abs(gap_now) < ROUNDING, np.abs(gap_at_limit) < ROUNDING
    bracketed = has_effect & ~met_now & ~met_at_limit & (gap_now * gap_at_limit < 0)
    log_multiplier = np.select(
        [met_now, has_effect & met_at_limit], [0, np.where(gap_now < 0, limit, -np.inf)], np.nan
    )
    if power.ndim > 1 and bracketed.any():
        rows = np.flatnonzero(bracketed)
        bracket = np.minimum(limit[rows], 0), np.maximum(limit[rows], 0)
        log_multiplier[rows] = elementwise.find_root(gap, bracket, args=(rows,)).x
    elif bracketed.any():
        log_multiplier = brentq(gap, 0, limit, xtol=1e-14, maxiter=500)
    obstacle = np.select(
        [~np.isnan(log_multiplier), ~has_effect, gap_now > 0, meets_ceiling],
        [Obstacle.NONE, Obstacle.NO_EFFECT, Obstacle.STAYS_ABOVE, Obstacle.ABOVE_ONE],
        Obstacle.TOO_WEAK,
    )
    return Multiplier(np.exp(log_multiplier)[()], obstacle[()])


def deaths_to_prevent(classes: Classes, targeted: TargetedRate, target: float) -> float:
    """Find the fraction of deaths, the same at each targeted age, whose prevention meets a target.

    Deaths at the last age cannot be prevented. Return NaN if a matrix hides one of the survivals.
    """
    from scipy.optimize import brentq  # slow to import

    covered, survival = targeted.covered(classes), classes.survival
    deaths = np.maximum(1 - survival, 0) * (survival > 0)

    def gap(fraction: float) -> float:
        improved = survival ** (1 - covered) * (survival + fraction * deaths) ** covered
        changed = replace(classes, survival=improved)
        return min(changed.log_characteristic(np.log(target) * classes.step), 1e6)

    if np.any(covered * classes.hidden) or not gap(0) < 0 <= gap(1):
        return np.nan
    return float(brentq(gap, 0, 1, xtol=1e-10))
