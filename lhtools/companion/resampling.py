"""How much a statistic depends on which populations happen to be in a sample."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lhtools.models.checks import Numbers

RESAMPLES = 2000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def bootstrap(values: ArrayLike, statistic: Callable[..., Numbers] = np.mean) -> Estimate:
    """A statistic, and the central 95 % of it over seeded resamples of the rows.

    `statistic` is called as NumPy's are: with an array, and the `axis` of the rows.
    """
    rows = np.asarray(values, float)
    if not len(rows):
        return Estimate(np.nan, np.nan, np.nan)
    picks = np.random.default_rng(0).integers(len(rows), size=(len(rows), RESAMPLES))
    low, high = np.quantile(statistic(rows[picks], axis=0), [0.025, 0.975])
    return Estimate(float(statistic(rows, axis=0)), float(low), float(high))
