"""Stage models whose stages last a fixed time (Mollet 2005, A2.7)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lhtools.models.geometric import graduating_share, log_survival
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
