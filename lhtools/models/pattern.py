"""The elasticities of fertility, juvenile survival and adult survival."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lhtools.display import RATES, preview, summary_line
from lhtools.models.checks import Array, Numbers

RATE_SYMBOLS, RATE_NAMES = tuple(RATES), tuple(RATES.values())


class ElasticityPattern(NamedTuple):
    """E(m), E(Sj) and E(Sa), for one population or for arrays of them."""

    fertility: Numbers
    juvenile: Numbers
    adult: Numbers

    @classmethod
    def from_ages(cls, alpha: Numbers, adult_years: Numbers) -> ElasticityPattern:
        """1/Ā, α/Ā and (Ā − α)/Ā (eq. A2.7), from α and `adult_years` = Ā − α."""
        fertility = 1 / (alpha + adult_years)
        with np.errstate(invalid="ignore"):
            adult = np.where(np.isinf(adult_years), 1.0, adult_years * fertility)[()]
        return cls(fertility, alpha * fertility, adult)

    @classmethod
    def from_table(cls, table: Mapping[str, Numbers], prefix: str = "En") -> ElasticityPattern:
        """From the columns En_m, En_Sj and En_Sa of results, or those with another prefix."""
        return cls(*(np.asarray(table[f"{prefix}_{rate}"], float)[()] for rate in RATE_SYMBOLS))

    def columns(self, prefix: str = "En") -> dict[str, Numbers]:
        """The three under those names, as in `table.assign(**pattern.columns())`."""
        return {f"{prefix}_{rate}": part for rate, part in zip(RATE_SYMBOLS, self, strict=True)}

    def normalized(self) -> ElasticityPattern:
        """The three scaled to sum to 1 (eq. A2.9)."""
        total = self.fertility + self.juvenile + self.adult
        return ElasticityPattern(*(part / total for part in self))

    def without_first_year(self) -> ElasticityPattern:
        """What a pre-breeding matrix's entry sums give: S₁ is hidden inside F (eq. A2.21)."""
        return self._replace(juvenile=self.juvenile - self.fertility)

    def with_first_year(self) -> ElasticityPattern:
        """Pre-breeding entry sums put right: S₁ has the elasticity of fertility."""
        return self._replace(juvenile=self.juvenile + self.fertility)

    def take(self, rows: Numbers) -> ElasticityPattern:
        """Some of the populations, chosen as from a NumPy array."""
        return ElasticityPattern(*(part[rows] for part in np.broadcast_arrays(*self)))

    def xy(self) -> tuple[Numbers, Numbers]:
        """The point in a triangle of height 1 with fertility at the origin (§2.2)."""
        _, juvenile, adult = self.normalized()
        return (adult + 2 * juvenile) / np.sqrt(3), adult

    def distance(self, other: ElasticityPattern) -> Numbers:
        """The distance between two points of the triangle."""
        (x, y), (other_x, other_y) = self.xy(), other.xy()
        return np.hypot(x - other_x, y - other_y)

    def largest(self) -> Array:
        """For each rate (the first axis), 1 if it leads. Rates that tie share the 1."""
        parts = np.array(np.broadcast_arrays(*self))
        leads = parts >= parts.max(axis=0) * (1 - 1e-9)
        return leads / np.maximum(leads.sum(axis=0), 1)

    def same_leader(self, other: ElasticityPattern) -> Numbers:
        """Whether some rate leads in both patterns, alone or in a tie."""
        mine, theirs = (np.moveaxis(p.largest(), 0, -1) for p in (self, other))
        return (mine * theirs).sum(axis=-1) > 0

    def __repr__(self) -> str:
        return summary_line("ElasticityPattern", self._asdict())

    def _repr_html_(self) -> str:
        return preview("Elasticities", dict(zip(RATE_NAMES, self, strict=True)))
