"""Life tables: survivorship and fertility that vary with age."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lhtools.display import preview
from lhtools.errors import InputError
from lhtools.models.checks import (
    SURVIVAL_RULE,
    Array,
    Fault,
    Numbers,
    as_numbers,
    check_census,
    check_classes,
    refuse,
)
from lhtools.models.demography import Demography
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.schedule import Schedule


def table_faults(age: Array, lx: Array, mx: Array) -> Iterator[Fault]:
    """Check the columns of a life table against their valid ranges."""
    is_first_row = np.arange(len(age)) == 0
    yield Fault("age", ~(np.isfinite(age) & (age >= 0)), "an age is a finite number, 0 or more")
    yield Fault("age", (age > 0) & (age < 1e-9), "write 0 for an age as small as this")
    yield Fault("age", ~is_first_row & (age <= np.roll(age, 1)), "ages rise from row to row")
    yield Fault("lx", ~(np.isfinite(lx) & (lx >= 0)), "survivorship is a number, 0 or more")
    yield Fault(
        "lx",
        ~is_first_row & (lx > np.roll(lx, 1) * (1 + 1e-12)) & (np.roll(lx, 1) >= 0),
        "survivorship cannot rise with age; check this value and the one before",
    )
    yield Fault(
        "lx", is_first_row & (age == 0) & (lx < 1), "survivorship at age 0 is 1, or the number born"
    )
    yield Fault("lx", is_first_row & (age > 0) & (lx > 1), "head counts need a row for age 0")
    yield Fault("mx", ~(np.isfinite(mx) & (mx >= 0)), "fertility is a number, 0 or more")
    breeds_after_birth = np.any((age > 0) & (lx > 0) & (mx > 0))
    yield Fault(
        "mx",
        (age == 0) & ((mx >= 1) | ((mx > 0) & ~breeds_after_birth)),
        "with these births at age 0 the Euler–Lotka equation has no root; give the age at breeding",
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class LifeTable:
    """The survivorship and fertility of one population at each age.

    The parameters are also available as read-only attributes.

    Parameters
    ----------
    age : array
        The age of each row, in years, from 0 upward. Ages must rise, and may be fractional and
        unevenly spaced.
    lx : array
        Survivorship: the fraction of newborn females that live to each age, from 0 to 1. It cannot
        rise with age. Head counts that start at age 0 are divided by the first count.
    mx : array
        Fertility: the number of daughters born to a female at each age, 0 or more.
    open_survival : float, optional
        The survival of the last row over one step, from 0 to 1. If it is given, the last row
        repeats for ever, at the spacing of the last two ages. By default, no female survives the
        last row.

    Raises
    ------
    InputError
        If a value is outside its range, or if no female lives to an age with any fertility.

    Examples
    --------
    >>> import lhtools as lh
    >>> table = lh.LifeTable(age=[0, 1, 2, 3], lx=[100, 30, 12, 0], mx=[0, 2, 5, 0])
    >>> table.solve()
    Demography(lambda1=1.1307, R0=1.2, Abar=1.4693, mu1=1.5, T=1.4847)
    >>> table.life_expectancy.round(2).tolist()
    [0.92, 0.9, 0.5, 0.0]
    """

    age: Numbers
    lx: Numbers
    mx: Numbers
    open_survival: float | None = None

    def __post_init__(self) -> None:
        columns = as_numbers(age=self.age, lx=self.lx, mx=self.mx)
        age, lx, mx = columns.values()
        if age.ndim != 1 or not age.size:
            raise InputError("age, lx and mx are lists with one value for each age")
        refuse(table_faults(age, lx, mx), columns)
        if not np.any((lx > 0) & (mx > 0)):
            raise InputError("no fertility: mx is 0 at every age that an animal lives to")
        if self.open_survival is not None and not 0 <= self.open_survival <= 1:
            raise InputError(f"open_survival = {self.open_survival}: {SURVIVAL_RULE}")
        if age[0] == 0:
            columns["lx"] = np.broadcast_to(lx / lx[0], lx.shape)
        for name, column in columns.items():
            object.__setattr__(self, name, column)

    @property
    def _steps(self) -> Array:
        """The time from each age to the next. The last row has the same step as the one before."""
        steps = np.diff(self.age) if len(self.age) > 1 else self.age
        return np.append(steps, steps[-1])[: len(self.age)]

    @property
    def schedule(self) -> Schedule:
        """The breeding ages and their values of lx·mx, in the form that the solver takes."""
        breeds = (self.lx > 0) & (self.mx > 0)
        log_births = np.log(self.lx[breeds]) + np.log(self.mx[breeds])
        last_survival = self.open_survival if breeds[-1] else None
        return Schedule(self.age[breeds], log_births, last_survival or 0.0, self._steps[-1])

    def solve(self) -> Demography:
        """Solve the Euler–Lotka equation, 1 = Σ λ₁^(−x)·lx·mx.

        Returns
        -------
        Demography
            λ₁, R₀, the generation times and the elasticities. α is the first age with any
            fertility, and Ā = Σ x·λ₁^(−x)·lx·mx.
        """
        return self.schedule.solve()

    def characteristic(self, growth: float) -> float:
        """Evaluate the characteristic function, f(λ) = Σ λ^(−x)·lx·mx.

        Parameters
        ----------
        growth : float
            A trial value of λ, per year. It is above 0.

        Returns
        -------
        float
            f(λ), which is 1 at λ₁ and R₀ at 1.
        """
        with np.errstate(over="ignore"):
            return np.exp(self.schedule.log_characteristic(np.log(growth)))

    @property
    def r_approximate(self) -> float:
        """The textbook approximation to r, ln R₀/μ₁, per year. It never exceeds the exact value."""
        solved = self.solve()
        return np.log(solved.R0) / solved.mu1 if np.isfinite(solved.R0) else np.nan

    @property
    def survival(self) -> Array:
        """The probability of surviving from each age to the next, px.

        In the last row it is `open_survival`, or 0 if the table is closed.
        """
        next_lx = np.append(self.lx[1:], self.lx[-1] * (self.open_survival or 0))
        return np.divide(next_lx, self.lx, out=np.zeros_like(next_lx), where=self.lx > 0)

    def _sum_over_later_ages(self, terms: Array, weights: Array) -> Array:
        """Return y, where y[i] = terms[i] + weights[i]·y[i + 1] and the last row follows itself."""
        total = np.empty_like(terms)
        total[-1] = terms[-1] / (1 - weights[-1]) if weights[-1] < 1 else np.inf if terms[-1] else 0
        for i in range(len(terms) - 2, -1, -1):
            total[i] = terms[i] + (weights[i] * total[i + 1] if weights[i] else 0)
        return total

    @property
    def life_expectancy(self) -> Array:
        """The expected remaining years of life at each age, with deaths even within a step."""
        survival = self.survival
        return self._sum_over_later_ages(self._steps * (1 + survival) / 2 * (self.lx > 0), survival)

    @property
    def reproductive_value(self) -> Array:
        """Fisher's reproductive value just before breeding at each age, relative to a newborn's."""
        discount = self.solve().lambda1 ** -self._steps
        return self._sum_over_later_ages(self.mx * (self.lx > 0), self.survival * discount)

    @property
    def stable_distribution(self) -> Array:
        """The fraction of the stable population in each row. An open row includes older ages."""
        r = self.solve().r
        with np.errstate(divide="ignore"):
            log_numbers = np.log(self.lx * self._steps) - r * self.age
        fractions = np.exp(log_numbers - log_numbers.max())
        staying = self.survival[-1] * np.exp(-r * self._steps[-1])
        if staying >= 1:  # a class past breeding that outlasts the breeders
            return (self.age == self.age[-1]).astype(float)
        fractions[-1] /= 1 - staying
        return fractions / fractions.sum()

    def to_frame(self) -> pd.DataFrame:
        """Return the life table with its derived columns.

        Returns
        -------
        pandas.DataFrame
            A row for each age. The columns are age, lx, px (`survival`), mx, ex
            (`life_expectancy`), stable_share (`stable_distribution`) and vx (`reproductive_value`).
            They are followed by the sensitivity and the elasticity of λ₁ to that age's px and mx:
            sensitivity_px, sensitivity_mx, elasticity_px and elasticity_mx.
        """
        solved, reproductive_value = self.solve(), self.reproductive_value
        with np.errstate(divide="ignore"):
            weight = np.exp(np.log(self.lx) - solved.r * self.age) / solved.Abar
        discount = solved.lambda1**-self._steps
        staying = self.survival[-1] * discount[-1]
        if staying < 1:
            weight[-1] /= 1 - staying  # an open class's rates act in each of its years
        px_weight = (
            weight
            * discount
            * np.append(reproductive_value[1:], reproductive_value[-1] if self.open_survival else 0)
        )
        return pd.DataFrame(
            {
                "age": self.age,
                "lx": self.lx,
                "px": self.survival,
                "mx": self.mx,
                "ex": self.life_expectancy,
                "stable_share": self.stable_distribution,
                "vx": reproductive_value,
                "sensitivity_px": px_weight * solved.lambda1,
                "sensitivity_mx": weight * solved.lambda1,
                "elasticity_px": px_weight * self.survival,
                "elasticity_mx": weight * self.mx,
            }
        )

    def _yearly_columns(self) -> tuple[Array, Array]:
        """Return lx and mx at ages 1, 2, 3 and so on, or refuse a table with other ages."""
        after_birth = self.age > 0
        if self.mx[~after_birth].any():
            raise InputError("a yearly matrix cannot include births at age 0, although solve() can")
        if not np.array_equal(self.age[after_birth], np.arange(1, after_birth.sum() + 1)):
            raise InputError(
                "this method needs the ages 1, 2, 3, … with no gap; solve() accepts any ages"
            )
        return self.lx[after_birth], self.mx[after_birth]

    def adult_means(self) -> tuple[float, float]:
        """Average the adult rates, weighted by lx, as in eqs. 8 and 9 of Heppell et al. (2000).

        The ages must be consecutive whole years. A closed table does not say how many survive its
        last age, so that age is left out of the mean survival. End the table with lx = 0 to include
        it.

        Returns
        -------
        mean_survival
            float: The mean annual survival of adults, P̄, from 0 to 1.
        mean_fertility
            float: The mean pre-breeding fertility element, F̄, in yearling daughters per female per
            year.
        """
        lx, mx = self._yearly_columns()
        adult = np.arange(1, len(lx) + 1) >= self.solve().alpha
        weight, survival = lx * adult, self.survival[-len(lx) :]
        if self.open_survival == 1 and weight[-1]:
            return 1.0, float(lx[0] * mx[-1])
        weight[-1] /= 1 - survival[-1]
        observed = slice(None if self.open_survival else -1)
        mean_survival = weight[observed] @ survival[observed] / (weight[observed].sum() or 1)
        return float(mean_survival), float(lx[0] * np.average(mx, weights=weight))

    def leslie(self, census: str) -> ProjectionMatrix:
        """Build the Leslie matrix of a table whose ages are consecutive whole years.

        Write S_i for survival from age i − 1 to age i. The top row is m_i·S_i with a post-breeding
        census, and m_i·S₁ with a pre-breeding census. Both matrices have the same λ₁, R₀ and Ā.

        Parameters
        ----------
        census : {'pre', 'post'}
            Whether the population is counted just before or just after breeding.

        Returns
        -------
        ProjectionMatrix
            The Leslie matrix.

        Raises
        ------
        InputError
            If the ages have a gap or a fraction, or if there are births at age 0.
        """
        check_census(census)
        lx, mx = self._yearly_columns()
        lx, mx = lx[lx > 0], mx[lx > 0]
        check_classes(len(lx), "Use solve() instead")
        survival_to_age = lx / np.append(1, lx[:-1])  # S_i
        last_survival = self.survival[-1]
        if census == "post" and last_survival:  # the open class gets a column of its own
            survival_to_age, mx = np.append(survival_to_age, last_survival), np.append(mx, mx[-1])
        transitions = np.diag(survival_to_age[:-1] if census == "post" else survival_to_age[1:], -1)
        transitions[-1, -1] = last_survival
        fertility = np.zeros_like(transitions)
        fertility[0] = mx * (survival_to_age if census == "post" else survival_to_age[0])
        return ProjectionMatrix(transitions + fertility, fertility)

    def _repr_html_(self) -> str:
        """Show the first rows of the table in a notebook."""
        return preview("Life table", {"age": self.age, "lx": self.lx, "mx": self.mx})
