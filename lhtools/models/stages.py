"""Stage models whose stages last a fixed time (Mollet 2005, A2.7)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Array, check_classes
from lhtools.models.geometric import graduating_share, log_survival
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix


class Stage(NamedTuple):
    survival: float
    duration: float
    fertility: float = 0.0  # discounted, as it stands in the top row


def fixed_duration_matrix(stages: Sequence[Stage], r: float) -> ProjectionMatrix:
    """Each stage keeps P = S·(1 − γ) and passes on G = S·γ (eq. A2.17)."""
    survival, duration, top_row = np.array([s for s in stages if s.duration > 0]).T
    gamma = graduating_share(r - log_survival(survival), duration)
    fertility = np.zeros((len(survival), len(survival)))
    fertility[0] = top_row
    moves = np.diag(survival * (1 - gamma)) + np.diag((survival * gamma)[:-1], -1)
    return ProjectionMatrix(moves + fertility, fertility, staged=True)


def life_table_of_stages(duration: Array, survival: Array, fertility: Array) -> LifeTable:
    """Each stage's years written out. Breeding begins with the first stage that breeds."""
    starts, endless = np.append(0, np.cumsum(duration[:-1])).round(9), np.isinf(duration[-1])
    alpha = starts[(fertility > 0).argmax()]
    end = starts[-1] + (2 if endless else duration[-1]) - 1e-9
    check_classes(end, "Shorten the stages, or leave the last duration blank")
    age = np.append(np.arange(0, alpha), np.arange(alpha, end))
    years_in = np.clip(age[:, None] - starts, 0, duration)
    return LifeTable(
        age=age,
        lx=np.prod(survival**years_in, axis=1),
        mx=fertility[np.searchsorted(starts, age + 1e-9) - 1],
        open_survival=survival[-1] if endless else None,
    )
