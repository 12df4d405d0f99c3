"""The Euler–Lotka sum over a list of breeding ages, for life tables and Leslie matrices alike."""

from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Array
from lhtools.models.demography import Demography
from lhtools.models.geometric import ENDLESS, adult_series
from lhtools.models.solver import endless_floor, solve_characteristic


class Schedule(NamedTuple):
    """ln(l·m) at each breeding age. The last repeats every `step` with `open_survival`."""

    age: Array
    log_births: Array
    open_survival: float = 0.0
    step: float = 1.0

    @property
    def log_sa(self) -> float:
        """The origin of u: the open class's yearly log survival, where its series diverges."""
        return np.log(self.open_survival) / self.step if self.open_survival else 0.0

    def adults(self, u: float) -> tuple[float, float]:
        """ln of the sum over its first term, and Ā − α, at r = u + `log_sa`."""
        years = self.age - self.age[0]
        log_terms = self.log_births - self.log_births[0] - (u + self.log_sa) * years
        if self.open_survival:
            log_repeats, more_steps = adult_series(u * self.step, ENDLESS)
            log_terms[-1] += log_repeats
            years[-1] += more_steps * self.step
        largest = log_terms.max()
        terms = np.exp(log_terms - largest)
        total = terms.sum()
        return largest + np.log(total), terms @ years / total

    def characteristic(self, growth: float) -> float:
        r = np.log(growth)
        if self.open_survival and r <= self.log_sa:
            return np.inf
        with np.errstate(over="ignore"):
            return np.exp(self.log_births[0] - self.age[0] * r + self.adults(r - self.log_sa)[0])

    def solve(self) -> Demography:
        floor = -np.inf
        if self.open_survival:
            log_yearly = self.log_births[-1] - np.log(self.step)
            floor = endless_floor(self.age[-1], log_yearly, self.log_sa)
        alpha = self.age[0]
        root = solve_characteristic(
            alpha, self.log_births[0], self.log_sa, self.adults, floor=floor
        )
        return Demography.from_root(root, alpha, immortal=self.open_survival >= 1)
