"""Age-specific survivorship and fertility."""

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
    """The rules for the columns of a life table."""
    first = np.arange(len(age)) == 0
    yield Fault("age", ~(np.isfinite(age) & (age >= 0)), "an age is a finite number, 0 or more")
    yield Fault("age", (age > 0) & (age < 1e-9), "an age this small is 0")
    yield Fault("age", ~first & (age <= np.roll(age, 1)), "ages rise from row to row")
    yield Fault("lx", ~(np.isfinite(lx) & (lx >= 0)), "survivorship is a number, 0 or more")
    yield Fault(
        "lx",
        ~first & (lx > np.roll(lx, 1) * (1 + 1e-12)) & (np.roll(lx, 1) >= 0),
        "survivorship cannot rise with age; check this value and the one before",
    )
    yield Fault("lx", first & (age == 0) & (lx < 1), "at age 0 it is 1, or the number born")
    yield Fault("lx", first & (age > 0) & (lx > 1), "head counts need a row for age 0")
    yield Fault("mx", ~(np.isfinite(mx) & (mx >= 0)), "fertility is a number, 0 or more")
    later = np.any((age > 0) & (lx > 0) & (mx > 0))
    yield Fault(
        "mx",
        (age == 0) & ((mx >= 1) | ((mx > 0) & ~later)),
        "with these births at age 0 the Euler–Lotka equation has no root; give the age at breeding",
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class LifeTable:
    """Survivorship from birth (lx) and daughters per female (mx) at each age.

    Ages may be fractional and uneven. Head counts that start at age 0 may stand for lx. With
    `open_survival`, the last row repeats for ever at the last step's length, with that survival.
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
        """The time from each age to the next; the last step repeats."""
        steps = np.diff(self.age) if len(self.age) > 1 else self.age
        return np.append(steps, steps[-1])[: len(self.age)]

    @property
    def schedule(self) -> Schedule:
        """The breeding ages with their l·m: all that the characteristic function needs."""
        breeds = (self.lx > 0) & (self.mx > 0)
        log_births = np.log(self.lx[breeds]) + np.log(self.mx[breeds])
        onward = self.open_survival if breeds[-1] else None
        return Schedule(self.age[breeds], log_births, onward or 0.0, self._steps[-1])

    def solve(self) -> Demography:
        """λ₁, R₀, the generation times and the pattern, from the Euler–Lotka equation."""
        return self.schedule.solve()

    def characteristic(self, growth: float) -> float:
        """Σ λ^(−x)·lx·mx: 1 at λ₁, and R₀ at 1."""
        with np.errstate(over="ignore"):
            return np.exp(self.schedule.log_characteristic(np.log(growth)))

    @property
    def r_approximate(self) -> float:
        """ln R₀/μ₁, the textbook short cut to r. It never exceeds the exact value."""
        solved = self.solve()
        return np.log(solved.R0) / solved.mu1 if np.isfinite(solved.R0) else np.nan

    @property
    def survival(self) -> Array:
        """px, from each age to the next. A closed table ends at its last row."""
        onward = np.append(self.lx[1:], self.lx[-1] * (self.open_survival or 0))
        return np.divide(onward, self.lx, out=np.zeros_like(onward), where=self.lx > 0)

    def _onward_sum(self, each: Array, carry: Array) -> Array:
        """y_i = each_i + carry_i·y_(i+1), where the last row follows itself."""
        total = np.empty_like(each)
        total[-1] = each[-1] / (1 - carry[-1]) if carry[-1] < 1 else np.inf if each[-1] else 0
        for i in range(len(each) - 2, -1, -1):
            total[i] = each[i] + (carry[i] * total[i + 1] if carry[i] else 0)
        return total

    @property
    def life_expectancy(self) -> Array:
        """e_x = T_x/l_x, with deaths spread evenly over each step."""
        survival = self.survival
        return self._onward_sum(self._steps * (1 + survival) / 2 * (self.lx > 0), survival)

    @property
    def reproductive_value(self) -> Array:
        """Fisher's v_x, just before breeding at age x; a newborn's is 1."""
        discount = self.solve().lambda1 ** -self._steps
        return self._onward_sum(self.mx * (self.lx > 0), self.survival * discount)

    @property
    def stable_distribution(self) -> Array:
        """The share of each row in the stable population. An open class includes all older."""
        r = self.solve().r
        with np.errstate(divide="ignore"):
            log_share = np.log(self.lx * self._steps) - r * self.age
        share = np.exp(log_share - log_share.max())
        staying = self.survival[-1] * np.exp(-r * self._steps[-1])
        if staying >= 1:  # a class past breeding that outlasts the breeders
            return (self.age == self.age[-1]).astype(float)
        share[-1] /= 1 - staying
        return share / share.sum()

    def to_frame(self) -> pd.DataFrame:
        """The table with its derived columns, and the effect on λ₁ of each age's px and mx."""
        solved, value = self.solve(), self.reproductive_value
        with np.errstate(divide="ignore"):
            weight = np.exp(np.log(self.lx) - solved.r * self.age) / solved.Abar
        discount = solved.lambda1**-self._steps
        staying = self.survival[-1] * discount[-1]
        if staying < 1:
            weight[-1] /= 1 - staying  # an open class's rates act in each of its years
        by_px = weight * discount * np.append(value[1:], value[-1] if self.open_survival else 0)
        return pd.DataFrame(
            {
                "age": self.age,
                "lx": self.lx,
                "px": self.survival,
                "mx": self.mx,
                "ex": self.life_expectancy,
                "stable_share": self.stable_distribution,
                "vx": value,
                "sensitivity_px": by_px * solved.lambda1,
                "sensitivity_mx": weight * solved.lambda1,
                "elasticity_px": by_px * self.survival,
                "elasticity_mx": weight * self.mx,
            }
        )

    def _yearly(self) -> tuple[Array, Array]:
        """lx and mx at ages 1, 2, 3, …"""
        born = self.age > 0
        if self.mx[~born].any():
            raise InputError("no yearly matrix holds births at age 0; solve() takes them")
        if not np.array_equal(self.age[born], np.arange(1, born.sum() + 1)):
            raise InputError("this needs the ages 1, 2, 3, … with no gap; solve() takes any ages")
        return self.lx[born], self.mx[born]

    def adult_means(self) -> tuple[float, float]:
        """Heppell's P̄ and F̄: adult survival and pre-breeding fertility, weighted by lx (8, 9).

        A closed table does not say who survives its last age, so that age is left out of P̄. End
        the table with lx = 0 to count it.
        """
        lx, mx = self._yearly()
        adult = np.arange(1, len(lx) + 1) >= self.solve().alpha
        weight, survival = lx * adult, self.survival[-len(lx) :]
        if self.open_survival == 1 and weight[-1]:
            return 1.0, float(lx[0] * mx[-1])
        weight[-1] /= 1 - survival[-1]
        known = slice(None if self.open_survival else -1)
        mean_survival = weight[known] @ survival[known] / (weight[known].sum() or 1)
        return float(mean_survival), float(lx[0] * np.average(mx, weights=weight))

    def leslie(self, census: str) -> ProjectionMatrix:
        """The Leslie matrix. F_i is m_i·S_i after breeding ('post'), m_i·S₁ before it ('pre')."""
        check_census(census)
        lx, mx = self._yearly()
        lx, mx = lx[lx > 0], mx[lx > 0]
        check_classes(len(lx), "Use solve() instead")
        into = lx / np.append(1, lx[:-1])  # S_i
        staying = self.survival[-1]
        if census == "post" and staying:  # the open class gets a column of its own
            into, mx = np.append(into, staying), np.append(mx, mx[-1])
        moves = np.diag(into[:-1] if census == "post" else into[1:], -1)
        moves[-1, -1] = staying
        fertility = np.zeros_like(moves)
        fertility[0] = mx * (into if census == "post" else into[0])
        return ProjectionMatrix(moves + fertility, fertility)

    def _repr_html_(self) -> str:
        return preview("Life table", {"age": self.age, "lx": self.lx, "mx": self.mx})
