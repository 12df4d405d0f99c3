"""Stage models whose stages have a fixed duration (Mollet 2005, §A2.7)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Array, check_classes
from lhtools.models.geometric import graduating_share, log_survival
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix


class Stage(NamedTuple):
    """One stage of a life cycle.

    Attributes
    ----------
    survival : float
        The annual survival in the stage, from 0 to 1.
    duration : float
        The number of years spent in the stage. It may be infinite, and a stage of 0 years is left
        out.
    fertility : float
        The stage's element in the top row of the matrix, which includes one year of survival.
    """

    survival: float
    duration: float
    fertility: float = 0.0


def fixed_duration_matrix(stages: Sequence[Stage], r: float) -> ProjectionMatrix:
    """Build a stage matrix that has the same growth rate as the age-structured model.

    Each year, the fraction P = S·(1 − γ) of a stage stays in it, and G = S·γ moves to the next. γ
    is the fraction of the stage's animals that are in its final year (eq. A2.17).
    """
    survival, duration, top_row = np.array([stage for stage in stages if stage.duration > 0]).T
    gamma = graduating_share(r - log_survival(survival), duration)
    fertility = np.zeros((len(survival), len(survival)))
    fertility[0] = top_row
    transitions = np.diag(survival * (1 - gamma)) + np.diag((survival * gamma)[:-1], -1)
    return ProjectionMatrix(transitions + fertility, fertility, staged=True)


def life_table_of_stages(duration: Array, survival: Array, fertility: Array) -> LifeTable:
    """Write out stages of known duration as a life table, with a row for each year."""
    starts, is_open = np.append(0, np.cumsum(duration[:-1])).round(9), np.isinf(duration[-1])
    alpha = starts[(fertility > 0).argmax()]
    end = starts[-1] + (2 if is_open else duration[-1]) - 1e-9
    check_classes(end, "Shorten the stages, or leave the last duration blank")
    age = np.append(np.arange(0, alpha), np.arange(alpha, end))
    years_in_stage = np.clip(age[:, None] - starts, 0, duration)
    return LifeTable(
        age=age,
        lx=np.prod(survival**years_in_stage, axis=1),
        mx=fertility[np.searchsorted(starts, age + 1e-9) - 1],
        open_survival=survival[-1] if is_open else None,
    )
