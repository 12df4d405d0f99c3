"""Why two populations differ: each rate's Shapley share of the difference in λ₁.

A rate's share is its effect, averaged over every order in which the rates could be switched from
the first population's to the second's. These are the terms of an exact life table response
experiment (Hernández et al. 2023), with each interaction split evenly.
"""

from collections.abc import Callable
from math import comb
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.models.changes import changed, written_out
from lhtools.models.checks import Array
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.populations import Populations
from lhtools.models.rate_set import COLUMNS
from lhtools.models.vital_rates import VitalRates, solve_rates

MOST_EXACT = 17  # rates that differ; every mixture of them is solved
BUDGET = 2e6  # beyond that, orders are sampled: about this many solves times their cost


class Mixtures(NamedTuple):
    """Two populations as lists of parts, and the λ₁ of any mixture of them."""

    names: list[str]
    differs: Any
    growth: Callable[[Any], Array]  # from rows of True where a part is the second's
    cost: float = 1
    notes: tuple[str, ...] = ()


def _of_rates(first: VitalRates, second: VitalRates) -> Mixtures:
    fields = ("alpha", "omega", "s1", "sj", "sa", "m")
    one, two = (np.array([getattr(rates, name) for name in fields]) for rates in (first, second))

    def growth(switched: Any) -> Array:
        mixed = dict(zip(fields, np.where(switched, two, one).T, strict=True))
        with np.errstate(all="ignore"):
            return solve_rates(
                **mixed | {"omega": np.maximum(mixed["omega"], mixed["alpha"])}
            ).lambda1

    crossed = max(one[0], two[0]) > min(one[1], two[1])
    note = "one population's α is past the other's ω; such a mixture is taken to breed once, at α"
    return Mixtures(
        [COLUMNS[name] for name in fields], one != two, growth, notes=(note,) * int(crossed)
    )


def _on_ages(table: LifeTable, age: Array) -> Array:
    """Survival and fertility at these ages, with NaN where no animal is alive to have them."""
    own = np.append(table.age, table.age[-1] + table.schedule.step)
    with np.errstate(all="ignore"):
        log_lx = np.log(np.maximum(np.append(table.lx, table.lx[-1] * table.survival[-1]), 1e-300))
        lx = np.exp(np.interp(np.append(age, 2 * age[-1] - age[-2]), own, log_lx))
    alive = lx > 1e-290
    alive &= (
        np.append(age, np.inf) <= table.age[table.lx > 0][-1] if not table.open_survival else True
    )
    mx = np.isclose(age[:, None], table.age) @ table.mx
    return np.where(alive[:-1], [lx[1:] * alive[1:] / lx[:-1], mx], np.nan)


def _of_tables(*models: Any) -> Mixtures:
    tables: list[Any] = [changed(model, []) for model in models]
    oldest = max(table.age[-1] for table in tables)
    tables = [written_out(table, oldest + table.schedule.step) for table in tables]
    age = np.unique(np.concatenate([table.age for table in tables]).round(9))
    if any(t.open_survival and not np.isclose(t.schedule.step, age[-1] - age[-2]) for t in tables):
        raise InputError("an open last class can be compared only with ages of the same spacing")
    one, two = (_on_ages(table, age) for table in tables)
    # An age that one population never reaches is put down to the survival that ends it.
    one, two = (np.nan_to_num(np.where(np.isnan(a), b, a)) for a, b in ((one, two), (two, one)))

    def growth(switched: Any) -> Array:
        px, mx = np.where(switched.reshape(-1, *one.shape), two, one).transpose(1, 0, 2)
        low, high = np.full(len(px), -40 / age[1]), np.full(len(px), 40 / age[1])
        with np.errstate(all="ignore"):
            log_births = np.log(mx) + np.cumsum(np.log(np.c_[np.ones(len(px)), px[:, :-1]]), axis=1)
            for _ in range(56):  # bisection, since a mixture need not breed at all
                r = (low + high) / 2
                terms = np.exp(log_births - r[:, None] * age)
                staying = px[:, -1] * np.exp(-r * (age[-1] - age[-2]))
                terms[:, -1] /= np.where(terms[:, -1] > 0, np.maximum(1 - staying, 0), 1)
                low, high = np.where(terms.sum(axis=1) > 1, [r, high], [low, r])
        return np.exp(low)

    ages = [f"{x:g}" for x in age[:-1]] + [f"{age[-1]:g}" + "-" * bool(one[0, -1] or two[0, -1])]
    names = [f"{rate}:{x}" for rate in ("survival", "fertility") for x in ages]
    return Mixtures(names, ~np.isclose(one, two, 1e-12, 0).ravel(), growth, len(age))


def _of_matrices(first: ProjectionMatrix, second: ProjectionMatrix, census: str | None) -> Mixtures:
    size = len(first.a)
    if len(second.a) != size or (first.labels and second.labels not in ([], first.labels)):
        raise InputError(
            "the two matrices have different classes: give both the same ones, in order"
        )
    totals = np.array([matrix.survival.sum(axis=0) for matrix in (first, second)])
    follows = (census == "post") & (totals > 0).all(axis=0)  # fertility is then m times survival
    one, two = (
        np.array([matrix.survival, matrix.fertility / np.where(follows, total, 1)])
        for matrix, total in zip((first, second), totals, strict=True)
    )

    def growth(switched: Any) -> Array:
        moves, births = np.where(switched.reshape(-1, 2, 1, size), two, one).transpose(1, 0, 2, 3)
        births = births * np.where(follows, moves.sum(axis=1, keepdims=True), 1)
        breeding = np.union1d(first.cycle, second.cycle)
        mixed = (moves + births)[:, breeding][:, :, breeding]
        return np.abs(np.linalg.eigvals(mixed)).max(axis=1)

    classes = first.labels or range(1, size + 1)
    names = [f"{rate}:{name}" for rate in ("survival", "fertility") for name in classes]
    note = "the survival inside fertility entries is counted as fertility"
    note += "" if census else "; --census post takes it out, if that is the census"
    differs = ~np.isclose(one, two, 1e-12, 0).all(axis=1).ravel()
    return Mixtures(names, differs, growth, size**2 / 4, (note,) * (census != "post"))


def _shapley(
    growth: Callable[[Any], Array], count: int, cost: float, seed: int
) -> tuple[Array, float]:
    """Each part's share, and the largest standard error among them."""
    if count <= MOST_EXACT:
        mixture = np.arange(2**count)
        switched = (mixture[:, None] >> np.arange(count)) % 2 == 1
        values = growth(switched)
        weights = np.array([1 / (count * comb(count - 1, k)) for k in range(count)])
        without = [mixture[~switched[:, part]] for part in range(count)]
        gains = [values[rows + 2**part] - values[rows] for part, rows in enumerate(without)]
        sizes = switched.sum(axis=1)
        return np.array(
            [weights[sizes[r]] @ gain for r, gain in zip(without, gains, strict=True)]
        ), 0.0
    pairs = int(np.clip(BUDGET / (count * cost), 4, 1000))
    turn = np.random.default_rng(seed).random((pairs, count)).argsort(axis=1)
    turn = np.stack([turn, count - 1 - turn])  # an order's reverse cancels most of its error
    switched = turn[..., None, :] < np.arange(count + 1)[:, None]
    values = growth(switched.reshape(-1, count)).reshape(2, pairs, -1)
    gains = np.take_along_axis(np.diff(values), turn, axis=-1).mean(axis=0)
    return gains.mean(axis=0), gains.std(axis=0, ddof=1).max() / np.sqrt(pairs)


def contributions(pair: list[Populations], census: str | None, seed: int) -> pd.DataFrame:
    """`pair` holds two populations in all. The result's `attrs` hold their names, λ₁ and notes."""
    names = [name for populations in pair for name in populations.labels["name"]]
    models = [model for populations in pair for _, model in populations.each()]
    if len(names) != 2 or len(models) != 2:
        raise InputError(
            f"a comparison needs exactly two usable populations, and there are {len(models):,}: "
            "give one file that holds two, or two files that hold one each"
        )
    first, second = models
    if any(isinstance(model, MinimalData) for model in models):
        raise InputError("a comparison needs fertility and juvenile survival too: add them")
    if isinstance(first, VitalRates) and isinstance(second, VitalRates):
        parts = _of_rates(first, second)
    elif isinstance(first, ProjectionMatrix) and isinstance(second, ProjectionMatrix):
        parts = _of_matrices(first, second, census)
    elif any(isinstance(model, ProjectionMatrix) for model in models):
        raise InputError("a matrix can be compared only with another: give both in the same form")
    else:
        parts = _of_tables(first, second)

    def growth(some: Any) -> Array:
        switched = np.zeros((len(some), len(parts.names)), bool)
        switched[:, parts.differs] = some
        blocks = np.array_split(switched, 1 + int(len(some) * parts.cost // 2e5))
        return np.concatenate([parts.growth(block) for block in blocks]) ** (1 / pair[0].step)

    shares = np.zeros(len(parts.names))
    shares[parts.differs], error = _shapley(growth, int(parts.differs.sum()), parts.cost, seed)
    table = pd.DataFrame({"rate": parts.names, "contribution": shares})
    sampled = (
        f"{parts.differs.sum()} rates differ, so the orders were sampled: the sum is exact, and "
        f"each share has a standard error of {error:.6f} at most"
    )
    growths = [float(model.solve().lambda1 ** (1 / pair[0].step)) for model in models]
    table.attrs = {
        "names": names,
        "lambda1": growths,
        "notes": [*parts.notes, *[sampled] * bool(error)],
    }
    return table
