"""The solution of a model: its growth rate, generation times, and elasticities."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lhtools.display import preview, summary_line
from lhtools.models.checks import Numbers, check_census
from lhtools.models.pattern import ElasticityPattern, MatrixElementSums
from lhtools.models.solver import Root


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Demography:
    """The population growth rate, generation times and elasticities of a solved model.

    Every model's `solve` method returns one. Each value is a number, or an array with one value for
    each population. A value that does not apply to the model is NaN. Times are in the model's time
    steps, which are years unless you chose another step. Equation numbers refer to Mollet (2005).

    Attributes
    ----------
    r : float or array
        The intrinsic rate of increase, ln λ₁, per time step, which is usually a year. It is
        negative in a declining population.
    R0 : float or array
        The net reproductive rate, R₀: the expected number of daughters in a newborn female's life.
        It is above 0, and infinite if adults never die.
    Abar : float or array
        The mean age of mothers in the stable population, Ā, in years (eqs. A2.3 and A2.4). It lies
        between α and ω.
    mu1 : float or array
        The mean age of mothers in a cohort, μ₁, in years. It is the value of Ā at λ = 1, and is
        infinite if adults never die.
    T : float or array
        The generation time ln R₀/r, in years: the time in which the population changes by the
        factor R₀. It lies between Ā and μ₁.
    alpha : float or array
        The age at first reproduction, α, in years. If `of_stages` is true, it is the effective age,
        E(Sj)·Ā.
    adult_years : float or array
        Ā − α, in years, which is 0 or more. It is stored because the subtraction would lose digits.
    first_share : float or array
        The fraction of all newborns whose mother is aged α, from 0 to 1. For a stage matrix, it is
        the fraction whose mother was in a juvenile class at the census.
    E_alpha : float or array
        The elasticity of λ₁ to the age at first reproduction (eq. A2.10.1). Only models with
        constant rates have it.
    E_omega : float or array
        The elasticity of λ₁ to the age at last reproduction (eq. A2.10.2), which is 0 or more. Only
        models with constant rates have it.
    of_stages : bool
        True if survival was divided between juveniles and adults by class, as in a stage matrix.
        The effective α may then be below 1.

    Examples
    --------
    This is the first model species of Mollet's Table 1 and Fig. 3.

    >>> import lhtools as lh
    >>> solved = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2).solve()
    >>> solved
    Demography(lambda1=1.5924, R0=2.3056, Abar=1.5663, mu1=2.0784, T=1.7955)
    >>> [round(float(value), 4) for value in solved.pattern]
    [0.3897, 0.3897, 0.2207]
    """

    r: Numbers
    R0: Numbers
    Abar: Numbers
    mu1: Numbers
    T: Numbers
    alpha: Numbers = np.nan
    adult_years: Numbers = np.nan
    first_share: Numbers = np.nan
    E_alpha: Numbers = np.nan
    E_omega: Numbers = np.nan
    of_stages: Numbers = False

    @classmethod
    def from_root(
        cls,
        root: Root,
        alpha: Numbers,
        immortal: Numbers,
        by_alpha: Numbers = np.nan,
        by_omega: Numbers = np.nan,
    ) -> Demography:
        """Complete a solution from the root of the characteristic equation.

        `by_alpha` and `by_omega` are ∂ln f/∂ln α and ∂ln f/∂ln ω (eq. A2.6). `immortal` is True
        where adults never die, so that R₀, μ₁ and T are infinite.
        """
        cohort = {"R0": root.R0, "mu1": root.mu1, "T": root.T}
        if np.any(immortal):
            cohort = {name: np.where(immortal, np.inf, value) for name, value in cohort.items()}
        abar = alpha + root.adult_years
        return cls(
            r=root.r,
            Abar=abar,
            alpha=alpha,
            adult_years=root.adult_years,
            first_share=root.first_share,
            E_alpha=by_alpha / abar,
            E_omega=by_omega / abar,
            **{name: np.asarray(value)[()] for name, value in cohort.items()},
        )

    def with_juveniles(self, juvenile: Numbers, young_mothers: Numbers) -> Demography:
        """Divide the elasticity of survival between juveniles and adults in a given way.

        `juvenile` is E(Sj), and `young_mothers` is the part of E(m) that comes from juvenile
        classes. The result has the effective α, which is E(Sj)·Ā.
        """
        return replace(
            self,
            of_stages=True,
            alpha=juvenile * self.Abar,  # the effective age at first reproduction
            adult_years=np.maximum(1 - juvenile, 0) * self.Abar,
            first_share=young_mothers * self.Abar,
        )

    def in_years(self, step: float) -> Demography:
        """Convert the results from the model's time steps to years.

        Parameters
        ----------
        step : float
            The length of one time step, in years. It is above 0.

        Returns
        -------
        Demography
            A copy in which ages and generation times are multiplied by `step`, and r, `E_alpha` and
            `E_omega` are divided by it.
        """
        if step == 1:
            return self
        times = ("Abar", "mu1", "T", "alpha", "adult_years")
        changed = {name: getattr(self, name) * step for name in times}
        changed |= {name: getattr(self, name) / step for name in ("r", "E_alpha", "E_omega")}
        return replace(self, **changed)

    @property
    def lambda1(self) -> Numbers:
        """The population growth rate, λ₁ = exp(r), per time step. Below 1 it is a decline."""
        with np.errstate(over="ignore"):
            return np.exp(self.r)

    @property
    def elasticities(self) -> ElasticityPattern:
        """The elasticities of λ₁ to the vital rates, as an `ElasticityPattern` (eq. A2.7).

        They are E(m) = 1/Ā, E(Sj) = α/Ā and E(Sa) = (Ā − α)/Ā, which sum to 1 + E(m). Juvenile
        survival includes the first year.
        """
        elasticities = ElasticityPattern.from_ages(self.alpha, self.adult_years)
        if np.ndim(self.Abar):
            return elasticities
        return elasticities._replace(
            fertility=1 / self.Abar
        )  # known even where a matrix's α is not

    @property
    def pattern(self) -> ElasticityPattern:
        """The unbiased pattern: the `elasticities`, normalised to sum to 1 (eq. A2.9)."""
        return self.elasticities.normalized()

    @property
    def pseudo_stochastic_pattern(self) -> ElasticityPattern:
        """The normalised elasticities with μ₁ in place of Ā (eq. A2.11).

        Mollet proposes this pattern for a population that does not grow in the long run.
        """
        return ElasticityPattern.from_ages(self.alpha, self.mu1 - self.alpha).normalized()

    def biased_pattern(self, census: str) -> ElasticityPattern:
        """Sum the elasticities of the matrix elements by type, which Mollet calls biased.

        Each element of the top row is a fertility multiplied by one year of survival. These sums
        assign the whole element to fertility, so they omit 1/Ā from the elasticity of survival.

        - With a pre-breeding census, the omitted survival is the newborn's first year, so all of
          1/Ā is missing from juvenile survival (eq. A2.21).
        - With a post-breeding census, it is the mother's. The elasticity of the first fertility
          element, e₁α, is missing from juvenile survival, and the rest from adult survival (eq.
          A2.20).

        Parameters
        ----------
        census : {'pre', 'post'}
            Whether the population is counted just before or just after breeding.

        Returns
        -------
        ElasticityPattern
            The three sums, which add up to 1. The two for survival are NaN if α is below one time
            step, because no Leslie matrix describes such an animal.

        Examples
        --------
        These are the biased points for α = 1 in Mollet's Fig. 3.

        >>> import lhtools as lh
        >>> solved = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2).solve()
        >>> solved.biased_pattern("post")
        ElasticityPattern(fertility=0.63844, juvenile=0.23751, adult=0.12405)
        >>> solved.biased_pattern("pre")
        ElasticityPattern(fertility=0.63844, juvenile=0, adult=0.36156)
        """
        check_census(census)
        # No matrix with a step of 1 holds an animal that breeds before age 1.
        alpha = np.where((self.alpha >= 1) | self.of_stages, self.alpha, np.nan)[()]
        elasticities = ElasticityPattern.from_ages(alpha, self.adult_years)
        if census == "pre":
            return elasticities.without_first_year()
        fertility, juvenile, adult = elasticities
        first_litter = self.first_share * fertility  # e₁α = m·l_α·λ₁^(−α)/Ā
        later_litters = fertility - first_litter
        return MatrixElementSums(fertility, juvenile - first_litter, adult - later_litters)

    def columns(self) -> dict[str, Numbers]:
        """Return the results under the names that their columns have in a table.

        Returns
        -------
        dict of str to float or array
            alpha, lambda1, r, R0, Abar, mu1 and T; the elasticities E_m, E_Sj and E_Sa; the
            normalised elasticities En_m, En_Sj and En_Sa; and E_alpha and E_omega.
        """
        elasticities = self.elasticities
        growth = ("alpha", "lambda1", "r", "R0", "Abar", "mu1", "T")
        return (
            {name: getattr(self, name) for name in growth}
            | elasticities.columns("E")
            | elasticities.normalized().columns("En")
            | {"E_alpha": self.E_alpha, "E_omega": self.E_omega}
        )

    def to_frame(self) -> pd.DataFrame:
        """Return the results as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each population, with the columns that `columns` lists.
        """
        columns = self.columns()
        values = map(np.ravel, np.broadcast_arrays(*columns.values()))
        return pd.DataFrame(dict(zip(columns, values, strict=True)), dtype=float)

    def __repr__(self) -> str:
        names = ("lambda1", "R0", "Abar", "mu1", "T")
        return summary_line("Demography", {name: getattr(self, name) for name in names})

    def _repr_html_(self) -> str:
        """Show the main results as a table in a notebook."""
        names = ("alpha", "lambda1", "R0", "Abar", "T", "mu1")
        columns = {name: getattr(self, name) for name in names}
        return preview("Demography", columns | self.elasticities.columns("E"))
