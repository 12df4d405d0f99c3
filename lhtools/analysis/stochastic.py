"""Growth and elasticities when the vital rates vary from year to year (Tuljapurkar 1990)."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lhtools.analysis.uncertainty import check_count, draw_fertility, draw_survival
from lhtools.errors import InputError
from lhtools.models.checks import Array, Numbers
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates


class Environment(NamedTuple):
    """Each rate by year, population and replicate."""

    s1: Array
    sj: Array
    sa: Array
    m: Array


def check_variation(variation: Any) -> None:
    if not (isinstance(variation, Real) and 0 <= float(variation) < 1):
        raise InputError(f"variation = {variation}: give a number from 0 to below 1")


def vary_survival(rng: np.random.Generator, mean: Numbers, variation: float, shape: Any) -> Array:
    """Its standard deviation is this share of the most that it could be."""
    return draw_survival(rng, mean, variation * np.sqrt(mean * (1 - mean)), shape)


def vary_fertility(rng: np.random.Generator, mean: Numbers, variation: float, shape: Any) -> Array:
    return draw_fertility(rng, mean, variation * mean, shape)


def draw_environment(
    rates: VitalRates, variation: float, years: int, replicates: int, seed: int
) -> Environment:
    """Independent years and rates."""
    rng, shape = np.random.default_rng(seed), (years, np.size(rates.alpha), replicates)
    *survivals, m = (np.reshape(getattr(rates, name), (-1, 1)) for name in Environment._fields)
    s1, sj, sa = (vary_survival(rng, mean, variation, shape) for mean in survivals)
    return Environment(s1, sj, sa, vary_fertility(rng, m, variation, shape))


class AgeClasses:
    """Ages 0 to ω of every population, end to end in one vector, just after breeding."""

    def __init__(self, rates: VitalRates) -> None:
        if np.any(np.isinf(rates.omega)):
            raise InputError("omega = inf: a simulation needs a last age; give a large finite one")
        flat = rates.flat()
        tables = [flat[row].life_table() for row in range(len(flat.alpha))]
        self.owner = np.repeat(np.arange(len(tables)), [len(table.age) for table in tables])
        self.age = age = np.concatenate([table.age for table in tables])
        self.alpha = flat.alpha
        self.newborn = np.flatnonzero(age == 0)
        self.breeds = (age >= flat.alpha[self.owner])[:, None]
        stage = np.select([age <= 1, age <= flat.alpha[self.owner]], [0, 1], 2)
        self._rate_of_class = stage * len(tables) + self.owner
        self.v = np.concatenate([t.reproductive_value - t.mx for t in tables])[:, None]
        w = np.concatenate([table.stable_distribution for table in tables])[:, None]
        self.w = w / self.total(self.v * w)[self.owner]

    def total(self, values: Array) -> Array:
        return np.add.reduceat(values, self.newborn)

    def survival(self, environment: Environment, year: int, scale: Array) -> Array:
        """Survival into each class in this year, over `scale`."""
        stages = [rate[year] / scale for rate in environment[:3]]
        return np.concatenate(stages).take(self._rate_of_class, axis=0)

    def project(self, environment: Environment) -> tuple[Array, Array]:
        """Each year's growth in total reproductive value, and its newborns per unit of that."""
        growth, births = np.empty(environment.m.shape), np.empty(environment.m.shape)
        numbers, last = self.w, np.ones(growth.shape[1:])
        for year, m in enumerate(environment.m):
            numbers = np.roll(numbers, 1, axis=0) * self.survival(environment, year, last)
            numbers[self.newborn] = born = m * self.total(numbers * self.breeds)
            growth[year] = last = self.total(self.v * numbers)
            births[year] = born / last
        return growth, births

    def values(self, environment: Environment, growth: Array) -> tuple[Array, Array]:
        """Reproductive value, run back from the last year and scaled so that ⟨v, w⟩ stays 1.

        Returns that of each year's newborns, and that of every class at the start.
        """
        values, newborn = self.v, np.empty(growth.shape)
        for year in reversed(range(len(growth))):
            newborn[year] = values[self.newborn]
            litter = (environment.m[year] * newborn[year]).take(self.owner, axis=0)
            arriving = (values + litter * self.breeds) * self.survival(
                environment, year, growth[year]
            )
            arriving[self.newborn] = 0
            values = np.roll(arriving, -1, axis=0)
        return newborn, values

    def elasticities(
        self, environment: Environment, growth: Array, births: Array, first: int, years: int
    ) -> ElasticityPattern:
        """Tuljapurkar's mean of v·(∂A/∂ln θ)·w/(λ·v·w) over these years."""
        newborn, at_start = self.values(environment, growth)
        cohorts = births * newborn

        def juvenile_years(born: Numbers, alpha: Numbers) -> Numbers:
            last = np.minimum(born + alpha, first + years - 1)
            return np.maximum(last - np.maximum(born, first - 1), 0)[..., None]

        # A cohort keeps its share of v·w until it breeds, so it adds that in each juvenile year.
        born_later = cohorts * juvenile_years(np.arange(len(cohorts))[:, None], self.alpha)
        born_before = at_start * self.w * juvenile_years(-1 - self.age, self.alpha[self.owner])
        juvenile = (born_later.sum(axis=0) + self.total(born_before)) / years
        fertility = cohorts[first : first + years].mean(axis=0)
        return ElasticityPattern(fertility, juvenile, 1 - juvenile)


def stochastic_elasticities(
    rates: VitalRates,
    variation: float,
    *,
    years: int = 1000,
    replicates: int = 8,
    burn_in: int = 100,
    seed: int = 0,
) -> pd.DataFrame:
    """The stochastic growth rate and elasticities, with Monte Carlo standard errors.

    `variation` (0 to below 1) is the CV of m, and each survival's sd as a share of the largest
    possible. Each elasticity is to the same proportional change in every year. `burn_in` more
    years at each end are simulated and left out.
    """
    check_variation(variation)
    for name, value, least in (
        ("years", years, 1),
        ("replicates", replicates, 2),
        ("burn_in", burn_in, 0),
        ("seed", seed, 0),
    ):
        check_count(name, value, least)
    classes = AgeClasses(rates)
    environment = draw_environment(rates, variation, years + 2 * burn_in, replicates, seed)
    growth, births = classes.project(environment)
    kept = slice(burn_in, burn_in + years)
    pattern = classes.elasticities(environment, growth, births, burn_in, years)
    samples = {"log_lambda_s": np.log(growth[kept]).mean(axis=0)}
    samples |= pattern.columns("E") | pattern.normalized().columns()
    means = {name: sample.mean(axis=1) for name, sample in samples.items()}
    errors = {f"{n}_se": s.std(axis=1, ddof=1) / np.sqrt(replicates) for n, s in samples.items()}
    return pd.DataFrame(means | errors)
