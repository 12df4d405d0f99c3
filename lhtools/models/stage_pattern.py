"""Whose survival each entry of a matrix holds, and so the pattern of its vital rates.

Every entry holds exactly one year of survival. After breeding, it is that of the column's own
class. Before breeding, a fertility entry holds first-year survival instead.
"""

from dataclasses import replace

from lhtools.models.checks import Array
from lhtools.models.demography import Demography


def with_stages(
    solved: Demography, by_survival: Array, by_fertility: Array, census: str, juveniles: int
) -> Demography:
    """From each class's elasticities in U and in F, where the first `juveniles` are young."""
    hidden = by_fertility.sum() if census == "pre" else by_fertility[:juveniles].sum()
    juvenile = by_survival[:juveniles].sum() + hidden
    adult = by_survival[juveniles:].sum() + by_fertility.sum() - hidden
    return replace(
        solved,
        of_stages=True,
        alpha=juvenile * solved.Abar,  # the effective age at first reproduction
        adult_years=max(adult, 0) * solved.Abar,
        first_share=by_fertility[:juveniles].sum() * solved.Abar,
    )
