"""What a reader of a matrix's results should know, and the slips that can be seen in one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lhtools.models.pattern import RATE_NAMES

if TYPE_CHECKING:
    from lhtools.models.matrix import ProjectionMatrix

NO_ADULTS = "the first class that breeds is also the last"


def _answer(matrix: ProjectionMatrix, census: str, first_adult: str | int | None) -> str:
    solved = matrix.solve(census, first_adult)
    if np.isnan(solved.alpha):
        return f"--census {census} also needs --first-adult CLASS, as {NO_ADULTS}"
    shares = zip(RATE_NAMES[1:], solved.elasticities[1:], strict=True)
    parts = ", ".join(f"{name} {value:.4g}" for name, value in shares)
    return f"--census {census} gives α {solved.alpha:.4g}, {parts}"


def pattern_notes(
    matrix: ProjectionMatrix, census: str | None, first_adult: str | int | None
) -> Iterator[str]:
    if not matrix.is_leslie:
        yield (
            "stage matrix: this is the matrix's pattern, and stages blur age (Mollet's A2.7), so "
            "the animal's may differ; a table of stage durations gives that"
        )
    if np.isnan(matrix.solve(census, first_adult).alpha):
        answers = [
            _answer(matrix, one, first_adult) for one in ([census] if census else ["post", "pre"])
        ]
        yield "the pattern depends on the census: " * (not census) + "; ".join(answers)


def slips(matrix: ProjectionMatrix, census: str | None) -> Iterator[str]:
    survival, breeds = matrix.survival.sum(axis=0), matrix.fertility.any(axis=0)
    if (most := survival.max()) > 1 + 1e-9:
        yield f"survival out of one class sums to {most:.6g}, which is more than 1"
    elif (deathless := np.flatnonzero(survival > 1 - 1e-9)).size:
        yield f"no animal dies in {matrix.name_classes(deathless)}; check its survival"
    if census == "post" and (gone := np.flatnonzero((breeds & (survival == 0))[:-1])).size:
        yield (
            f"{matrix.name_classes(gone)} breeds but never survives, although after breeding a "
            "fertility entry holds the mother's survival; it may have been left out"
        )
    if census == "post" and matrix.breeds_only_at_last and survival[breeds].any():
        yield (
            f"{NO_ADULTS}, so after breeding the females who mature within a step have no "
            "fertility of their own; they may breed a step late"
        )
