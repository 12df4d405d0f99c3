"""The elasticities of fertility, juvenile survival and adult survival."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lhtools.display import RATES, preview, summary_line
from lhtools.models.checks import Array, Numbers

RATE_SYMBOLS, RATE_NAMES = tuple(RATES), tuple(RATES.values())


class ElasticityPattern(NamedTuple):
    """The elasticities of λ₁ to fertility, juvenile survival and adult survival.

    An elasticity is the proportional change in the population growth rate for a small proportional
    change in a vital rate. It has no unit. Each field is a number, or an array with one value for
    each population. The pattern is a named tuple, so it can be unpacked.

    Attributes
    ----------
    fertility : float or array
        The elasticity of fertility, E(m), which is 0 or more.
    juvenile : float or array
        The elasticity of juvenile survival, E(Sj), from 0 to 1.
    adult : float or array
        The elasticity of adult survival, E(Sa), from 0 to 1.

    Examples
    --------
    >>> import lhtools as lh
    >>> lh.ElasticityPattern(0.1, 0.4, 0.6).normalized()
    ElasticityPattern(fertility=0.090909, juvenile=0.36364, adult=0.54545)
    """

    fertility: Numbers
    juvenile: Numbers
    adult: Numbers

    @classmethod
    def from_ages(cls, alpha: Numbers, adult_years: Numbers) -> ElasticityPattern:
        """Calculate the elasticities from two ages (Mollet 2005, eq. A2.7).

        Parameters
        ----------
        alpha : float or array
            The age at first reproduction, α, in years. It is above 0, and may be fractional.
        adult_years : float or array
            Ā − α, in years, where Ā is the mean age of mothers. It is 0 or more.

        Returns
        -------
        ElasticityPattern
            1/Ā, α/Ā and (Ā − α)/Ā, which are not normalised.

        Examples
        --------
        >>> import lhtools as lh
        >>> lh.ElasticityPattern.from_ages(alpha=4, adult_years=6)
        ElasticityPattern(fertility=0.1, juvenile=0.4, adult=0.6)
        """
        fertility = 1 / (alpha + adult_years)
        with np.errstate(invalid="ignore"):
            adult = np.where(np.isinf(adult_years), 1.0, adult_years * fertility)[()]
        return cls(fertility, alpha * fertility, adult)

    @classmethod
    def from_table(cls, table: Mapping[str, Numbers], prefix: str = "En") -> ElasticityPattern:
        """Read a pattern from three columns of a table of results.

        Parameters
        ----------
        table : pandas.DataFrame, or one row of it
            The results, such as those of `lhtools.analyze`.
        prefix : str, optional
            The start of the columns' names. "En" reads the normalised elasticities En_m, En_Sj and
            En_Sa; "E" reads the elasticities; and "Eb" reads the matrix-element sums.

        Returns
        -------
        ElasticityPattern
            The three columns.
        """
        return cls(*(np.asarray(table[f"{prefix}_{rate}"], float)[()] for rate in RATE_SYMBOLS))

    def columns(self, prefix: str = "En") -> dict[str, Numbers]:
        """Name the three values as columns, for use as in `table.assign(**pattern.columns())`.

        Parameters
        ----------
        prefix : str, optional
            The start of the columns' names. The default gives En_m, En_Sj and En_Sa.

        Returns
        -------
        dict of str to float or array
            The three values by name.
        """
        return {f"{prefix}_{rate}": value for rate, value in zip(RATE_SYMBOLS, self, strict=True)}

    def normalized(self) -> ElasticityPattern:
        """Scale the three elasticities so that they sum to 1 (eq. A2.9).

        Returns
        -------
        ElasticityPattern
            The normalised elasticities.
        """
        total = self.fertility + self.juvenile + self.adult
        return ElasticityPattern(*(value / total for value in self))

    def without_first_year(self) -> ElasticityPattern:
        """Leave first-year survival out, as the sums of a pre-breeding matrix do (eq. A2.21).

        Returns
        -------
        ElasticityPattern
            A copy with E(m) subtracted from the elasticity of juvenile survival.
        """
        return MatrixElementSums(self.fertility, self.juvenile - self.fertility, self.adult)

    def with_first_year(self) -> ElasticityPattern:
        """Add first-year survival to the matrix-element sums of a pre-breeding matrix.

        First-year survival multiplies every fertility element, so it has the same elasticity as
        fertility.

        Returns
        -------
        ElasticityPattern
            A copy with E(m) added to the elasticity of juvenile survival.
        """
        return ElasticityPattern(self.fertility, self.juvenile + self.fertility, self.adult)

    def take(self, rows: Numbers) -> ElasticityPattern:
        """Select some of the populations.

        Parameters
        ----------
        rows : int, slice or array
            The populations to keep, as in the index of a NumPy array.

        Returns
        -------
        ElasticityPattern
            The patterns of those populations.
        """
        return ElasticityPattern(*(values[rows] for values in np.broadcast_arrays(*self)))

    def xy(self) -> tuple[Numbers, Numbers]:
        """Locate the normalised pattern in a triangle of height 1 (Mollet 2005, §2.2).

        Fertility is at the origin, juvenile survival at the right, and adult survival at the top.

        Returns
        -------
        x, y
            float or array: x = (En(Sa) + 2·En(Sj))/√3, and y = En(Sa).
        """
        _, juvenile, adult = self.normalized()
        return (adult + 2 * juvenile) / np.sqrt(3), adult

    def distance(self, other: ElasticityPattern) -> Numbers:
        """Measure the distance to another pattern in the triangle of height 1.

        Parameters
        ----------
        other : ElasticityPattern
            The other pattern. Neither needs to be normalised.

        Returns
        -------
        float or array
            The Euclidean distance, from 0 to 2/√3.
        """
        (x, y), (other_x, other_y) = self.xy(), other.xy()
        return np.hypot(x - other_x, y - other_y)

    def largest(self) -> Array:
        """Mark the vital rate that has the largest elasticity.

        Returns
        -------
        array
            The first axis is fertility, juvenile survival and adult survival. The rate that ranks
            first has 1, and the others 0. Tied rates divide the 1 equally.

        Examples
        --------
        >>> import lhtools as lh
        >>> lh.ElasticityPattern(0.4, 0.4, 0.2).largest().tolist()
        [0.5, 0.5, 0.0]
        """
        values = np.array(np.broadcast_arrays(*self))
        ranks_first = values >= values.max(axis=0) * (1 - 1e-9)
        return ranks_first / np.maximum(ranks_first.sum(axis=0), 1)

    def same_leader(self, other: ElasticityPattern) -> Numbers:
        """Tell whether the same vital rate ranks first in this pattern and in another.

        Parameters
        ----------
        other : ElasticityPattern
            The other pattern.

        Returns
        -------
        bool or array of bool
            True where some rate ranks first in both, alone or in a tie.
        """
        first_here, first_there = (
            np.moveaxis(pattern.largest(), 0, -1) for pattern in (self, other)
        )
        return (first_here * first_there).sum(axis=-1) > 0

    def __repr__(self) -> str:
        return summary_line("ElasticityPattern", self._asdict())

    def _repr_html_(self) -> str:
        """Show the elasticities as a table in a notebook."""
        return preview("Elasticities", dict(zip(RATE_NAMES, self, strict=True)))


class MatrixElementSums(ElasticityPattern):
    """A pattern that a notebook displays as sums over matrix elements, and not as elasticities."""

    def _repr_html_(self) -> str:
        """Show the sums as a table in a notebook."""
        return preview("Matrix-element sums", dict(zip(RATE_NAMES, self, strict=True)))
