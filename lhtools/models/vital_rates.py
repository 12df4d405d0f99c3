"""Constant vital rates, solved from the characteristic function (Mollet 2005, Appendix 2)."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from lhtools.errors import InputError
from lhtools.models.checks import Numbers, check_census, check_growth_is_possible
from lhtools.models.cores import usable_cores
from lhtools.models.demography import Demography
from lhtools.models.geometric import (
    adult_series,
    adult_span,
    last_age_weight,
    log_survival,
    rough_root,
)
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.rate_set import RateSet
from lhtools.models.solver import search_floor, solve_characteristic
from lhtools.models.stages import Stage, fixed_duration_matrix

BLOCK = 65536  # the most populations solved at once, so that temporary arrays stay small


def log_first_births(alpha: Numbers, s1: Numbers, sj: Numbers, m: Numbers) -> Numbers:
    """Calculate the logarithm of the daughters that a newborn female can expect at age α.

    This is ln(m·l_α), where survivorship to maturity is l_α = S₁·Sj^(α − 1).
    """
    return np.log(m) + np.log(s1) + (alpha - 1) * log_survival(sj)


def log_characteristic(
    r: Numbers, alpha: Numbers, omega: Numbers, sj: Numbers, sa: Numbers, m: Numbers, s1: Numbers
) -> Numbers:
    """Evaluate the logarithm of the characteristic function (eq. A2.2)."""
    u = r - log_survival(sa)
    log_f = (
        log_first_births(alpha, s1, sj, m)
        - alpha * r
        + adult_series(u, adult_span(alpha, omega))[0]
    )
    return np.where(np.isinf(omega) & (u <= 0), np.inf, log_f)


def solve_rates(
    alpha: Numbers, omega: Numbers, sj: Numbers, sa: Numbers, m: Numbers, s1: Numbers
) -> Demography:
    """Solve constant vital rates that are known to be valid, with E(α) and E(ω) (eq. A2.10)."""
    span, log_sa = adult_span(alpha, omega), log_survival(sa)
    log_first = log_first_births(alpha, s1, sj, m)
    floor = search_floor(alpha, span, log_first, log_sa)
    improve = partial(rough_root, alpha=alpha, span=span, log_first=log_first, log_sa=log_sa)
    root = solve_characteristic(
        alpha, log_first, log_sa, adult_series, span, floor=floor, improve=improve
    )

    # Eq. A2.10, with ln x taken out of q where x > 1: it cancels against ln(Sj/λ₁).
    weight = last_age_weight(root.u, span)
    with np.errstate(divide="ignore"):
        by_alpha = alpha * (np.log(sj) - np.maximum(root.r, log_sa) - weight)
    by_omega = (alpha + span) * (weight - np.minimum(root.u, 0))
    return Demography.from_root(root, alpha, (sa == 1) & (omega == np.inf), by_alpha, by_omega)


@dataclass(frozen=True, kw_only=True, eq=False)
class VitalRates(RateSet):
    """A life history with constant vital rates, which is the model of Mollet (2005).

    Females have m daughters at each age from α to ω. Each parameter is a number, or an array with
    one value for each population. The parameters are also available as read-only attributes, and
    `rates[rows]` selects some of the populations.

    Parameters
    ----------
    alpha : float or array
        The age at first reproduction, α, in years. It is above 0, and may be fractional.
    omega : float or array
        The age at last reproduction, ω, in years. It is at least α, and `inf` means no limit.
    sj : float or array
        The annual survival of juveniles from age 1 to age α, Sj, from 0 to 1. It can be 0 only if
        α is 1 and `s1` is given.
    sa : float or array
        The annual survival of adults, Sa, from 0 to 1.
    m : float or array
        The fertility, m, in daughters per female per year. It is above 0.
    s1 : float or array, optional
        The survival from birth to age 1, S₁, from 0 to 1. By default it equals `sj`.

    Raises
    ------
    InputError
        If a value is outside its range, or if no female would live to breed.

    Examples
    --------
    This is the first model species of Mollet's Table 1.

    >>> import lhtools as lh
    >>> rates = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2)
    >>> rates.solve()
    Demography(lambda1=1.5924, R0=2.3056, Abar=1.5663, mu1=2.0784, T=1.7955)
    """

    alpha: Numbers
    omega: Numbers
    sj: Numbers
    sa: Numbers
    m: Numbers
    s1: Numbers = None

    def solve(self) -> Demography:
        """Solve the characteristic equation, f(λ₁) = 1, without building a matrix.

        Returns
        -------
        Demography
            λ₁, R₀, the generation times, and the elasticities of m, Sj, Sa, α and ω (eqs. A2.2 to
            A2.10). Each has the same shape as the rates.
        """
        shape = np.shape(self.alpha)
        if not shape:
            return solve_rates(**{name: np.float64(value) for name, value in vars(self).items()})
        names = [field.name for field in fields(Demography) if field.name != "of_stages"]
        results = {name: np.empty(self.alpha.size) for name in names}

        def keep(rows: slice, block: Demography) -> None:
            """Copy the solution of one block into the arrays of results."""
            for name, column in results.items():
                column[rows] = getattr(block, name)

        self.solve_blocks(keep)
        return Demography(**{name: column.reshape(shape) for name, column in results.items()})

    def solve_blocks(self, keep: Callable[[slice, Demography], None]) -> None:
        """Solve many populations a block at a time, on several cores, to save memory.

        Parameters
        ----------
        keep : callable
            A function that receives each block's rows, as a slice, and its `Demography`. It may be
            called from several threads, in any order.
        """
        rates, size = vars(self.flat()), np.size(self.alpha)
        count = 1 if size < BLOCK / 4 else 2 * -(-size // (2 * BLOCK))  # an even number of blocks

        def solve_block(number: int) -> None:
            """Solve the block with this number, and pass it to `keep`."""
            rows = slice(number * size // count, (number + 1) * size // count)
            keep(rows, solve_rates(**{name: value[rows] for name, value in rates.items()}))

        if count == 1:
            return solve_block(0)
        with ThreadPoolExecutor(min(usable_cores(), 4)) as pool:  # NumPy releases the GIL
            list(pool.map(solve_block, range(count)))

    def characteristic(self, growth: Numbers) -> Numbers:
        """Evaluate the characteristic function (eq. A2.2).

        With x = Sa/λ and l_α = S₁·Sj^(α − 1), it is::

            f(λ) = m·l_α·λ^(−α)·(1 − x^(ω − α + 1))/(1 − x)

        Parameters
        ----------
        growth : float or array
            A trial value of λ, per year. It is above 0.

        Returns
        -------
        float or array
            f(λ), which is 1 at λ₁ and R₀ at 1.
        """
        with np.errstate(over="ignore"):
            return np.exp(log_characteristic(np.log(growth), **vars(self)))[()]

    def with_growth(self, lambda1: Numbers) -> VitalRates:
        """Change fertility so that the population has a given growth rate.

        Parameters
        ----------
        lambda1 : float or array
            The required λ₁, per year. It is above 0, and above Sa if ω is infinite.

        Returns
        -------
        VitalRates
            The same ages and survivals, with the constant m that gives this λ₁.

        Examples
        --------
        >>> import lhtools as lh
        >>> rates = lh.VitalRates(alpha=1, omega=5, sj=0.5, sa=0.6, m=2)
        >>> print(f"{rates.with_growth(1).m:.4f}")  # m/R₀
        0.8675
        """
        check_growth_is_possible(lambda1, self.omega, self.sa)
        return self.replace(m=self.m / self.characteristic(lambda1))

    def with_even_juvenile_survival(self) -> VitalRates:
        """Replace S₁ and Sj by the geometric mean survival of the α juvenile years.

        Returns
        -------
        VitalRates
            Rates with S₁ = Sj, as in Mollet's printed equations. λ₁ and Ā do not change.
        """
        geometric_mean = np.exp(log_first_births(self.alpha, self.s1, self.sj, 1.0) / self.alpha)
        return self.replace(s1=geometric_mean, sj=geometric_mean)

    def per_cycle(self, years: Numbers) -> VitalRates:
        """Express the rates in time steps of one reproductive cycle (Mollet 2005, §4.5).

        The ages are divided by the length of the cycle, the survivals are raised to that power, and
        fertility is multiplied by it. The first step includes one year at S₁ and the rest at Sj, so
        survivorship to maturity does not change.

        Parameters
        ----------
        years : float or array
            The length of the cycle, in years. It is at least 1.

        Returns
        -------
        VitalRates
            The rates per cycle. Their solution is also per cycle.
        """
        if not np.all((np.asarray(years) >= 1) & np.isfinite(years)):
            raise InputError(f"years = {years}: a reproductive cycle lasts 1 year or more")
        return VitalRates(
            alpha=self.alpha / years,
            omega=self.omega / years,
            s1=self.s1 * self.sj ** (years - 1),
            sj=self.sj**years,
            sa=self.sa**years,
            m=self.m * years,
        )

    def life_table(self) -> LifeTable:
        """Write out the life table of one population whose α and ω are whole numbers.

        Returns
        -------
        LifeTable
            The table from age 0 to ω. An infinite ω becomes an open last class.

        Raises
        ------
        InputError
            If there are several populations, or if an age is fractional.
        """
        endless = bool(np.all(np.isinf(self.omega)))
        alpha, omega = self._whole_ages(endless=endless)
        age = np.arange((alpha + 1 if endless else omega) + 1)
        survival_to_age = np.select(
            [age == 0, age == 1, age <= alpha], [1, self.s1, self.sj], self.sa
        )
        return LifeTable(
            age=age,
            lx=np.cumprod(survival_to_age),
            mx=self.m * (age >= alpha),
            open_survival=self.sa if endless else None,
        )

    def leslie(self, census: str) -> ProjectionMatrix:
        """Build the Leslie matrix of one population whose α and ω are whole numbers.

        Parameters
        ----------
        census : {'pre', 'post'}
            Whether the population is counted just before or just after breeding.

        Returns
        -------
        ProjectionMatrix
            The matrix, as `LifeTable.leslie` describes it.

        Examples
        --------
        >>> import lhtools as lh
        >>> rates = lh.VitalRates(alpha=1, omega=3, sj=0.5, sa=0.6, m=2)
        >>> rates.leslie("post").a.round(2).tolist()
        [[1.0, 1.2, 1.2], [0.5, 0.0, 0.0], [0.0, 0.6, 0.0]]
        """
        return self.life_table().leslie(census)

    def stage_matrix(self, census: str, *, juvenile_stage: bool = False) -> ProjectionMatrix:
        """Build a matrix in which the adults form one stage of fixed duration (§A2.7).

        It needs one population whose α and ω are whole numbers. The matrix keeps λ₁ but not Ā, R₀
        or μ₁, so its elasticities differ from those of the age-structured model.

        Parameters
        ----------
        census : {'pre', 'post'}
            Whether the population is counted just before or just after breeding.
        juvenile_stage : bool, optional
            True to pool the juveniles in one stage too. With a post-breeding census, the newborn
            and the maturing females keep classes of their own.

        Returns
        -------
        ProjectionMatrix
            The stage matrix.
        """
        check_census(census)
        alpha, omega = self._whole_ages(endless=True)
        juvenile_years = alpha - 1 if census == "pre" else max(alpha - 2, 0)
        juveniles = (
            [Stage(self.sj, juvenile_years)]
            if juvenile_stage
            else [Stage(self.sj, 1)] * juvenile_years
        )
        if census == "pre":
            stages = [*juveniles, Stage(self.sa, omega - alpha + 1, self.m * self.s1)]
        else:
            newborn = Stage(self.s1, min(alpha - 1, 1))
            survival_to_alpha = self.sj if alpha > 1 else self.s1
            maturing = Stage(survival_to_alpha, 1, self.m * survival_to_alpha)
            stages = [
                newborn,
                *juveniles,
                maturing,
                Stage(self.sa, omega - alpha, self.m * self.sa),
            ]
        return fixed_duration_matrix(stages, self.solve().r)
