"""Numbers year by year, with and without a plan, in steady or varying conditions."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from lhtools.analysis.plans import NEEDS_RATES, in_steps
from lhtools.analysis.stochastic import check_variation, vary_fertility, vary_survival
from lhtools.analysis.uncertainty import check_count
from lhtools.errors import InputError
from lhtools.models.changes import Change, changed
from lhtools.models.checks import Array, as_numbers, check_classes
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """What to project. `lh.project` describes the fields."""

    years: int = 20
    start: Any = 100
    count: str = "all"
    variation: float = 0
    threshold: float | None = None
    replicates: int = 1000
    seed: int = 0

    def __post_init__(self) -> None:
        check_count("years", self.years, 1, 1000)
        check_count("replicates", self.replicates, 2, 100_000)
        check_count("seed", self.seed, 0)
        check_variation(self.variation)
        if self.count not in ("all", "adults"):
            raise InputError(f"count = {self.count!r}: choose 'all' or 'adults'")
        if self.threshold is not None and not (
            isinstance(self.threshold, Real) and self.threshold > 0
        ):
            raise InputError(f"threshold = {self.threshold!r}: give a number of females above 0")


def _as_matrix(model: LifeTable | ProjectionMatrix) -> ProjectionMatrix:
    """A life table gets a class for each age from 0, counted just after breeding."""
    if isinstance(model, ProjectionMatrix):
        return model
    if not np.array_equal(model.age, np.arange(len(model.age))) or model.mx[0]:
        raise InputError(
            "a projection needs ages one step apart, and no births at age 0: regroup them"
        )
    check_classes(len(model.age), "End the table sooner")
    moves = np.diag(model.survival[:-1], -1)
    moves[-1, -1] = model.survival[-1]
    births = np.zeros_like(moves)
    births[0] = model.mx @ moves
    return ProjectionMatrix(moves + births, births)


def _start(start: Any, matrix: ProjectionMatrix, counted: Any) -> Array:
    """A total is shared out as in the stable population; a short list is filled up with 0."""
    numbers, size = as_numbers(start=start)["start"], len(matrix.a)
    if (
        numbers.ndim > 1
        or numbers.size > size
        or not (np.all(numbers >= 0) and 0 < numbers.sum() < np.inf)
    ):
        raise InputError(
            f"start: give the number of females, or up to {size} numbers of 0 or more, by age from "
            "0 or by class"
        )
    if numbers.ndim:
        return np.append(numbers, np.zeros(size - numbers.size))
    stable = np.nan_to_num(matrix.w)
    return stable * numbers / stable[counted].sum()


def _runs(
    matrices: list[ProjectionMatrix],
    stages: Any,
    follows: bool,
    start: Array,
    steps: int,
    outlook: Outlook,
) -> Any:
    """For each step from 0, the numbers by matrix, replicate and class. All meet the same years."""
    rng = np.random.default_rng(outlook.seed)
    replicates = outlook.replicates if outlook.variation else 1
    means = [np.minimum(matrix.survival.sum(axis=0), 1) for matrix in matrices]
    # Classes of one stage with one survival share a draw, as the ages of constant rates do.
    kinds, kind = np.unique(np.c_[stages, means[0].round(9)], axis=0, return_inverse=True)
    usual = kinds[kind.ravel(), 1]
    numbers = [np.tile(start, (replicates, 1)) for _ in matrices]
    for _ in range(steps):
        yield list(numbers)
        drawn = vary_survival(rng, kinds[:, 1], outlook.variation, (replicates, len(kinds)))
        swing = drawn[:, kind.ravel()] - usual
        litter = vary_fertility(rng, 1.0, outlook.variation, (replicates, 1))
        for which, (matrix, mean) in enumerate(zip(matrices, means, strict=True)):
            # A plan takes the same share of each year's survivors, or saves that of its deaths.
            with np.errstate(all="ignore"):
                scale = np.where(mean <= usual, mean / usual, (1 - mean) / (1 - usual))
                luck = 1 + np.nan_to_num(swing * scale / mean, posinf=0, neginf=0)
            survivors = numbers[which] * luck
            mothers = survivors if follows else numbers[which]
            numbers[which] = survivors @ matrix.survival.T + litter * (mothers @ matrix.fertility.T)
    yield numbers


def projected(
    model: Any, changes: Sequence[Change], census: str | None, step: float, outlook: Outlook
) -> pd.DataFrame:
    """One population's numbers in each year."""
    if isinstance(model, MinimalData):
        raise InputError(NEEDS_RATES.replace("a plan or a target", "a projection"))
    changes = in_steps(model, changes, step)
    plans = {"": [change._replace(factor=1) for change in changes]}  # the plan's ages, unchanged
    if changes:
        plans["_plan"] = changes
    models = [changed(model, plan, census) for plan in plans.values()]
    matrices = list(map(_as_matrix, models))
    classes, by_age = np.arange(len(matrices[0].a)), isinstance(models[0], LifeTable)
    young = models[0].solve().alpha if by_age else matrices[0].juvenile_classes(census or "pre")
    counted = classes >= (min(young, classes[-1]) if outlook.count == "adults" else 0)
    start = _start(outlook.start, matrices[0], counted)
    steps = int(np.ceil(outlook.years / step - 1e-9))
    check_count("years over the time step", steps, 1, 100_000)
    stages = np.minimum(classes, 1) + (classes >= young)
    with np.errstate(over="ignore", invalid="ignore"):
        runs = _runs(matrices, stages, by_age or census == "post", start, steps, outlook)
        totals = np.array([[numbers[:, counted].sum(axis=1) for numbers in year] for year in runs])
        table = pd.DataFrame({"year": np.arange(steps + 1) * step})
        for suffix, total in zip(plans, totals.transpose(1, 0, 2), strict=True):
            table[f"females{suffix}"] = np.median(total, axis=1)
            if outlook.variation:
                band = np.quantile(total, [0.025, 0.975], axis=1)
                table[f"females{suffix}_lo"], table[f"females{suffix}_hi"] = band
            if outlook.threshold is not None:
                fallen = np.minimum.accumulate(total) < outlook.threshold
                table[f"P_below{suffix}"] = fallen.mean(axis=1)
    return table
