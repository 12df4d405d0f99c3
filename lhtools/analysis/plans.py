"""What a plan does to each population, and the factor on some ages that reaches a target."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lhtools.errors import InputError, listing
from lhtools.models.changes import (
    SLACK,
    Change,
    Changeable,
    changed,
    reach,
    three_rates,
    whole_rate_factors,
)
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.populations import Populations

NEEDS_RATES = "a plan or a target needs fertility and juvenile survival too: add them"
LEAST_FACTOR, MOST_FACTOR = 1e-9, 1e9


def in_steps(model: Any, changes: Sequence[Change], step: float) -> list[Change]:
    """A plan speaks of years, but a matrix's classes are numbered as they stand."""
    scaled = [change.per_step(step) for change in changes]
    if isinstance(model, ProjectionMatrix):
        return [old._replace(factor=new.factor) for old, new in zip(changes, scaled, strict=True)]
    return scaled


def refuse_rows(populations: Populations, faults: dict[int, str]) -> None:
    names, several = populations.labels["name"].to_numpy(), len(populations.labels) > 1
    lines = [f"{names[row] or f'row {row}'}: " * several + why for row, why in faults.items()]
    if lines:
        raise InputError(listing(lines) + "\n  --skip-invalid goes on without them" * several)


def under_plan(
    populations: Populations, changes: Sequence[Change], census: str | None
) -> tuple[Populations, dict[int, str]]:
    """The changed populations, and why the plan does not fit those that are left without a model.

    Constant rates stay so unless the plan names ages; then they become life tables.
    """
    step, rates, rated = populations.step, None, None
    if populations.rates is not None and all(change.everywhere for change in changes):
        factors = whole_rate_factors(in_steps(None, changes, step))
        values = {name: getattr(populations.rates, name) * k for name, k in factors.items()}
        fits = np.all([values[name] <= 1 + SLACK for name in ("s1", "sj", "sa")], axis=0)
        if all(factors.values()) and fits.any():
            values |= {name: np.minimum(values[name], 1) for name in ("s1", "sj", "sa")}
            rates = populations.rates[fits].replace(**{k: v[fits] for k, v in values.items()})
            rated = np.arange(len(populations.labels))[populations.rate_rows][fits]
    models, faults = {}, {}
    for row, model in populations.each(but=rated):
        try:
            if isinstance(model, MinimalData):
                raise InputError(NEEDS_RATES)
            models[row] = changed(model, in_steps(model, changes, step), census)
        except InputError as error:
            faults[row] = str(error)
    return replace(populations, rates=rates, rated=rated, models=models), faults


def _living(model: LifeTable | ProjectionMatrix, change: Change, census: str | None) -> Any:
    """Where a change acts: its power there, the survival now, and the stable share of animals."""
    power = reach(model, change, census)
    if isinstance(model, LifeTable):
        return power, model.survival, model.stable_distribution
    return power[1:], model.survival.sum(axis=0), np.nan_to_num(model.w)


def needed_factor(
    model: Changeable, change: Change, target: float, census: str | None
) -> tuple[float, str]:
    """The factor for this change that gives λ₁ = `target`; or NaN, and why there is none."""
    from scipy.optimize import brentq  # slow to import

    base = changed(model, [change._replace(factor=1)], census)
    most = MOST_FACTOR
    if change.rate == "survival":
        power, survival, _ = _living(base, change, census)
        acts = (power > 0) & (survival > 0)
        most = max((survival[acts] ** (-1 / power[acts])).min(initial=MOST_FACTOR), 1)

    def excess(log_factor: float) -> float:
        trial = changed(base, [change._replace(factor=np.exp(log_factor))], census, cap=True)
        return trial.growth_rate - np.log(target)

    now, edge = excess(0), 0.0
    if abs(now) < SLACK:
        return 1.0, ""
    for width in 0.01 * 2.0 ** np.arange(12):  # widen gently: a factor is raised to many years
        edge = min(width, np.log(most)) if now < 0 else max(-width, np.log(LEAST_FACTOR))
        try:
            if excess(edge) * now <= 0:
                return float(np.exp(brentq(excess, 0, edge, xtol=1e-14))), ""
        except InputError:  # nobody is left to breed
            break
    if now > 0:
        return np.nan, "λ₁ stays above the target however far it falls"
    return (
        np.nan,
        "it would need a survival above 1" if most < MOST_FACTOR else "it has too little effect",
    )


def in_words(model: Changeable, change: Change, census: str | None, step: float = 1) -> str:
    """A factor on some ages' survival, as a harvest that they can bear or as deaths to prevent."""
    base = changed(model, [change._replace(factor=1)], census)
    one, many = ("age", "ages") if isinstance(base, LifeTable) else ("class", "classes")
    where = f"{many if change.end > change.first + 1 else one} {change.ages}"
    where = where[:-1] + " and over" if change.end == np.inf else where
    yearly = change.factor ** (1 / step)
    if yearly <= 1:
        return f"at that target, {where} can bear a harvest of {100 * (1 - yearly):.1f} % a year"
    power, survival, share = _living(base, change, census)
    deaths = share * (power > 0) * (1 - survival)
    saved = share * survival * (change.factor**power - 1)
    rise = f"survival at {where} must rise by {100 * (yearly - 1):.1f} %"
    if (isinstance(base, ProjectionMatrix) and change.first == 0) or not deaths.any():
        return f"for that target, {rise}"  # a matrix does not show first-year survival
    prevented = 100 * saved.sum() / deaths.sum()
    return f"for that target, {rise}: {prevented:.1f} % of the deaths there must be prevented"


def matrix_factors(
    matrix: ProjectionMatrix, target: float, census: str | None, first_adult: str | int | None
) -> tuple[list[float], list[str]]:
    """The factors on fertility and the two survivals, unless they hang on an unknown census."""
    known = not np.isnan(matrix.solve(census, first_adult).alpha)
    asked = [census] if census else ["post", "pre"]
    censuses = list(dict.fromkeys(matrix.census_of_parts(one, first_adult) for one in asked))
    factors, notes = [], []
    for number, name in enumerate(("factor_m", "factor_Sj", "factor_Sa")):
        found = [(np.nan, "it needs the pattern")]
        if not number:
            found = [needed_factor(matrix, Change("fertility", 1), target, None)]
        elif known:
            parts = [(three_rates(matrix, one, first_adult)[number], one) for one in censuses]
            found = [
                needed_factor(matrix, part, target, one)
                if part.first < min(part.end, len(matrix.a) + 1)
                else (np.nan, "no class holds that survival")
                for part, one in parts
            ]
        factor, why = found[0]
        if not np.isclose(factor, found[-1][0], rtol=1e-7, equal_nan=True):
            factor, why = np.nan, "whether it can be reached depends on --census"
        factors.append(factor)
        notes += [f"no {name}: {why}"] * bool(why)
    if factors[1] > 1 and "pre" in censuses:
        notes.append("check that factor_Sj keeps the first-year survival inside fertility below 1")
    return factors, notes
