"""Oli and Dobson's model: a post-breeding Leslie matrix with one F (Mollet 2004)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.models.checks import Array, Numbers, as_numbers, check_growth_is_possible
from lhtools.models.demography import Demography
from lhtools.models.geometric import adult_series, adult_span, last_age_weight
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.rate_set import RateSet
from lhtools.models.solver import search_floor, solve_characteristic
from lhtools.models.vital_rates import VitalRates, log_first_births

LEAST_SA = 1e-100  # F/Sa has a limit at Sa = 0, which this reaches to every digit


def _adult_series_with_one_f(
    u: Numbers, span: Numbers, log_ratio: Numbers
) -> tuple[Numbers, Numbers]:
    """Return ln of the adult series and Ā − α, with each term after the first times Sj/Sa."""
    log_sum, adult_years = adult_series(u, span)
    log_weighted = log_sum + log_ratio
    with np.errstate(divide="ignore"):
        log_total = np.logaddexp(0, log_weighted + np.log(-np.expm1(-log_sum)))
    return log_total, adult_years * np.exp(log_weighted - log_total)


def _columns_from_birth(table: LifeTable | pd.DataFrame) -> tuple[Array, Array, float | None]:
    """Return lx and mx at the ages 0, 1, 2 and so on, and the survival of any open class."""
    if isinstance(table, LifeTable):
        lx, mx = table._yearly_columns()
        open_survival = table.open_survival if lx[-1] * mx[-1] > 0 else None
        return np.append(1, lx), np.append(0, mx), open_survival
    if not (isinstance(table, pd.DataFrame) and {"lx", "mx"} <= set(table.columns) and len(table)):
        raise InputError("give a LifeTable, or a DataFrame with the columns lx and mx")
    lx, mx = as_numbers(lx=table["lx"], mx=table["mx"]).values()
    if lx[0] > 1 or mx[0] > 0:
        raise InputError("the first row is for newborns: its lx is at most 1, and its mx is 0")
    return lx, mx, None


@dataclass(frozen=True, kw_only=True, eq=False)
class ConstantF(RateSet):
    """Oli and Dobson's model, a post-breeding Leslie matrix with one value of F.

    The top row has F in columns α to ω. The first α elements of the subdiagonal are Sj, and the
    others are Sa. Because F includes the mother's survival, a constant F implies that fertility
    changes after the first breeding (Mollet 2004).

    Each parameter is a number, or an array with one value for each population. The parameters are
    also available as read-only attributes.

    Parameters
    ----------
    alpha : float or array
        The age at first reproduction, α, in years. It is above 0, and may be fractional.
    omega : float or array
        The age at last reproduction, ω, in years. It is at least α, and `inf` means no limit.
    sj : float or array
        The annual survival of juveniles, Sj, which is above 0 and at most 1.
    sa : float or array
        The annual survival of adults, Sa, from 0 to 1.
    f : float or array
        The element of the top row, F, in daughters per female per year. It is above 0.

    Raises
    ------
    InputError
        If a value is outside its range.

    Examples
    --------
    Mollet's (2004) correction raises the pika's mean age of mothers from 1.5 to 2.4 years.

    >>> import lhtools as lh
    >>> pika = lh.ConstantF(alpha=1, omega=6, sj=0.111, sa=0.661, f=0.771)
    >>> print(f"{pika.solve().Abar:.3f} {pika.corrected().solve().Abar:.3f}")
    1.503 2.416
    """

    alpha: Numbers
    omega: Numbers
    sj: Numbers
    sa: Numbers
    f: Numbers

    @classmethod
    def with_growth(
        cls, lambda1: Numbers, *, alpha: Numbers, omega: Numbers, sj: Numbers, sa: Numbers
    ) -> ConstantF:
        """Build the model whose F gives a known population growth rate.

        Parameters
        ----------
        lambda1 : float or array
            The population growth rate, λ₁, per year. It is above 0, and above Sa if ω is infinite.
        alpha : float or array
            The age at first reproduction, α, in years. It is above 0, and may be fractional.
        omega : float or array
            The age at last reproduction, ω, in years. It is at least α, and `inf` means no limit.
        sj : float or array
            The annual survival of juveniles, Sj, which is above 0 and at most 1.
        sa : float or array
            The annual survival of adults, Sa, from 0 to 1.

        Returns
        -------
        ConstantF
            The model with that value of F.

        Examples
        --------
        >>> import lhtools as lh
        >>> chipmunk = lh.ConstantF.with_growth(2.619, alpha=1, omega=7, sj=0.96, sa=0.602)
        >>> print(f"{chipmunk.f:.4f}")
        1.7745
        """
        model = cls(alpha=alpha, omega=omega, sj=sj, sa=sa, f=1)
        check_growth_is_possible(lambda1, model.omega, model.sa)
        r = np.log(lambda1)
        log_sum, _ = _adult_series_with_one_f(r - model._log_sa, *model._series_arguments)
        return model.replace(f=np.exp(model.alpha * r - model._log_first - log_sum))

    @classmethod
    def from_life_table(cls, table: LifeTable | pd.DataFrame) -> ConstantF:
        """Reduce a life table to five variables, as Oli and Dobson (2003) did.

        Survival to age x is Pₓ = lₓ/lₓ₋₁, and Fₓ = Pₓ·mₓ. Each is weighted by the number of females
        of age x − 1 in the stable age distribution. Sj is the mean of Pₓ over ages 1 to α, Sa is
        its mean over ages α + 1 to ω − 1, and F is the mean of Fₓ over ages α to ω.

        If females breed at only two ages, Sa is the survival from the first to the second. If they
        breed only once, it is 0.

        Parameters
        ----------
        table : LifeTable or pandas.DataFrame
            A life table with the ages 0, 1, 2 and so on. A DataFrame has the columns lx (a
            fraction) and mx, and a row for each time step from birth. Its survivorship may rise
            with age, as it does in some published tables.

        Returns
        -------
        ConstantF
            The model. Its λ₁ is usually close to the table's, but not equal to it.

        Raises
        ------
        InputError
            If an age is missing, or if there are births at age 0.

        Examples
        --------
        >>> import lhtools as lh
        >>> table = lh.LifeTable(age=[0, 1, 2, 3], lx=[1, 0.5, 0.4, 0.2], mx=[0, 1, 1, 1])
        >>> model = lh.ConstantF.from_life_table(table)
        >>> print(f"{model.alpha:g} {model.omega:g} {model.sj:.3f} {model.sa:.3f} {model.f:.3f}")
        1 3 0.500 0.800 0.577
        """
        lx, mx, open_survival = _columns_from_birth(table)
        age = np.arange(len(lx))
        # Growth depends only on the product of lx and mx, so it does not matter if lx rises.
        growth = LifeTable(age=age, lx=1, mx=lx * mx, open_survival=open_survival).solve().lambda1
        alpha, omega = age[lx * mx > 0][[0, -1]]
        lx, mx, age = lx[: omega + 1], mx[: omega + 1], age[1 : omega + 1]
        survival, fertility, weight = lx[1:] / lx[:-1], mx[1:], lx[:-1] * growth ** (1.0 - age)
        if open_survival:  # one more entry stands for all the older ages
            older = lx[-1] * growth ** -float(omega) / (1 - open_survival / growth)
            age, weight = np.append(age, omega + 1), np.append(weight, older)
            survival, fertility = np.append(survival, open_survival), np.append(fertility, mx[-1])
            omega = np.inf

        def mean(values: Array, first: float, last: float) -> float:
            """Average the values at a range of ages, or return 0 if the table has none of them."""
            rows = (first <= age) & (age <= last)
            return float(np.average(values[rows], weights=weight[rows])) if rows.any() else 0.0

        return cls(
            alpha=alpha,
            omega=omega,
            sj=mean(survival, 1, alpha),
            sa=mean(survival, alpha + 1, max(omega - 1, alpha + 1)),
            f=mean(survival * fertility, alpha, omega),
        )

    @property
    def implied_fertility(self) -> tuple[Numbers, Numbers]:
        """The two fertilities that one F implies: F/Sj at age α, and F/Sa at every later age.

        Both are in daughters per female per year.
        """
        with np.errstate(divide="ignore"):
            return self.f / self.sj, np.divide(self.f, self.sa)

    @property
    def _log_sa(self) -> Numbers:
        """The logarithm of adult survival, which is kept finite at Sa = 0."""
        return np.log(np.maximum(self.sa, LEAST_SA))

    @property
    def _log_first(self) -> Numbers:
        """The logarithm of F·Sj^(α − 1), the daughters that a newborn can expect at age α."""
        return log_first_births(self.alpha, 1.0, self.sj, self.f)

    @property
    def _series_arguments(self) -> tuple[Numbers, Numbers]:
        """The two arguments that the adult series needs besides u: ω − α, and ln(Sj/Sa)."""
        return adult_span(self.alpha, self.omega), np.log(self.sj) - self._log_sa

    def solve(self) -> Demography:
        """Solve the model as it stands, without Mollet's correction.

        Returns
        -------
        Demography
            The solution. Oli and Dobson's elasticities are its `biased_pattern("post")`, `E_alpha`
            and `E_omega`.
        """
        (span, log_ratio), log_sa = self._series_arguments, self._log_sa
        floor = search_floor(self.alpha, span, self._log_first + np.minimum(log_ratio, 0), log_sa)
        root = solve_characteristic(
            self.alpha,
            self._log_first,
            log_sa,
            _adult_series_with_one_f,
            span,
            log_ratio,
            floor=floor,
        )
        # ∂ln f/∂ω is that of constant m (Mollet 2004, eq. A15), rescaled to this model's series.
        rescale = np.exp(
            log_ratio
            + adult_series(root.u, span)[0]
            - _adult_series_with_one_f(root.u, span, log_ratio)[0]
        )
        last_age_effect = rescale * (last_age_weight(root.u, span) - np.minimum(root.u, 0))
        by_alpha = self.alpha * (np.log(self.sj) - root.r - last_age_effect)
        immortal = (self.sa == 1) & np.isinf(self.omega)
        return Demography.from_root(
            root, self.alpha, immortal, by_alpha, (self.alpha + span) * last_age_effect
        )

    def corrected(self) -> VitalRates:
        """Replace F by the one constant fertility that keeps λ₁, as Mollet (2004) does.

        Returns
        -------
        VitalRates
            The same ages and survivals, with that fertility m.
        """
        return self._corrected(self.solve())

    def _corrected(self, solved: Demography) -> VitalRates:
        """Return the rates with constant fertility, given this model's solution."""
        # It is the harmonic mean of F/Sj and F/Sa, weighted by their shares of the births.
        m = self.f / (solved.first_share * self.sj + (1 - solved.first_share) * self.sa)
        return VitalRates(alpha=self.alpha, omega=self.omega, sj=self.sj, sa=self.sa, m=m)

    def corrected_with_notes(self) -> tuple[VitalRates, list[str]]:
        """Apply `corrected`, and describe the correction for each population.

        Returns
        -------
        rates
            VitalRates: The corrected rates.
        notes
            list of str: For each population, a sentence that gives m and the uncorrected Ā.
        """
        solved = self.solve()
        rates = self._corrected(solved)
        note = (
            "F was replaced by the constant m = {:.4g} that keeps λ₁; constant F gives Ā = {:.4g}"
        )
        return rates, list(map(note.format, np.ravel(rates.m), np.ravel(solved.Abar)))

    def life_table(self) -> LifeTable:
        """Write out the life table that one F implies, for one population with whole ages.

        Returns
        -------
        LifeTable
            The table from age 0 to ω, with the fertilities of `implied_fertility`.
        """
        table = self.corrected().life_table()
        first, later = self.implied_fertility
        mx = np.select([table.age < self.alpha, table.age == self.alpha], [0, first], later)
        return LifeTable(age=table.age, lx=table.lx, mx=mx, open_survival=table.open_survival)

    def leslie(self) -> ProjectionMatrix:
        """Build the post-breeding Leslie matrix, for one population with whole, finite ages.

        Returns
        -------
        ProjectionMatrix
            The matrix, which has ω classes.
        """
        alpha, omega = self._whole_ages()
        classes = np.arange(1, omega + 1)
        elements = np.diag(np.where(classes[:-1] <= alpha, self.sj, self.sa), -1)
        elements[0] = self.f * (classes >= alpha)
        return ProjectionMatrix(elements)
