"""The elasticity of λ₁ to survival and to fertility, age by age or class by class."""

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.models.checks import Array, check_census
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.vital_rates import VitalRates

MOST_AGES = 300
NEGLIGIBLE = 1e-3  # an endless table stops once all older mothers bear less than this share


def _births(model: VitalRates | LifeTable) -> tuple[Array, Array]:
    """The breeding ages, and each one's share of the births. The last takes all that are left."""
    solved = model.solve()
    if isinstance(model, VitalRates):
        age, shares = np.array([model.alpha], float), np.array([solved.first_share])
        step, ratio, end = 1.0, model.sa / solved.lambda1, model.omega + 1
    else:
        age, log_births, onward, step = model.schedule
        shares = np.exp(log_births - solved.r * age)
        ratio, end = onward / solved.lambda1**step, np.inf
    while 1 - shares.sum() > NEGLIGIBLE and age[-1] + step < end and len(age) < MOST_AGES:
        age, shares = np.append(age, age[-1] + step), np.append(shares, shares[-1] * ratio)
    return age, np.append(shares[:-1], max(1 - shares[:-1].sum(), 0))


def elasticities_by_age(
    model: VitalRates | LifeTable | ProjectionMatrix, census: str | None = None
) -> pd.DataFrame:
    """The columns `survival` and `fertility`, by age or by a matrix's class from 1.

    Survival at an age runs until the next row's. A matrix needs its `census`; before breeding,
    class 0 is the first year. Survival sums to 1 and fertility to 1/Ā.
    """
    if isinstance(model, ProjectionMatrix):
        check_census(census or "")
        moves, births = model.elasticities_by_class
        survival = np.append(births.sum(), moves) if census == "pre" else moves + births
        classes = pd.RangeIndex(int(census == "post"), len(moves) + 1, name="class")
        fertility = np.append(0, births)[classes]
        return pd.DataFrame({"survival": survival, "fertility": fertility}, classes)
    if isinstance(model, VitalRates) and np.ndim(model.alpha):
        raise InputError("elasticities by age are for one population: pick it, as in rates[0]")
    solved, (breeding, shares) = model.solve(), _births(model)
    young = model.age if isinstance(model, LifeTable) else np.arange(min(model.alpha, MOST_AGES))
    age = np.union1d(np.append(0, young[young < breeding[-1]]), breeding)
    births = np.zeros(len(age))
    births[np.searchsorted(age, breeding)] = shares
    # A year's survival counts for every birth that comes after it.
    later = np.maximum(1 - np.cumsum(births), 0) * np.diff(age, append=age[-1])
    later[-1] = max(solved.Abar - later[:-1].sum(), 0)
    table = pd.DataFrame({"survival": later, "fertility": births}, pd.Index(age, name="age"))
    return table / solved.Abar
