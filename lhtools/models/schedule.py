"""The Euler–Lotka sum over a list of breeding ages, for life tables and Leslie matrices."""

from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Array, Numbers
from lhtools.models.demography import Demography
from lhtools.models.geometric import ENDLESS, adult_series
from lhtools.models.solver import search_floor, solve_characteristic


class Schedule(NamedTuple):
    """The number of daughters that a newborn female can expect at each age.

    Ages lie along the last axis. Any axes before it hold separate populations.

    Attributes
    ----------
    age : array
        The ages, in years, in rising order.
    log_births : array
        ln(lx·mx) at each age, which is −∞ at an age with no births.
    open_survival : float or array
        The survival over each `step` after the last age, from 0 to 1. The survivors breed again
        with the fertility of the last age.
    step : float
        The time between those repeated breedings, in years.
    span : float or array
        The greatest number of repeated breedings. By default there is no limit.
    """

    age: Array
    log_births: Array
    open_survival: Numbers = 0.0
    step: float = 1.0
    span: Numbers = ENDLESS

    @classmethod
    def of_leslie(cls, moves: Array, births: Array) -> "Schedule":
        """Read the schedule from a Leslie matrix, or from a stack of them.

        Its ages are 1, 2, 3 and so on, under either census.
        """
        with np.errstate(divide="ignore"):
            log_survival = np.log(np.diagonal(moves, -1, -2, -1))
            log_births = np.log(births[..., 0, :])
        log_births[..., 1:] += np.cumsum(log_survival, axis=-1)
        return cls(np.arange(1.0, moves.shape[-1] + 1), log_births, moves[..., -1, -1])

    @property
    def _repeats(self) -> tuple[Numbers, Numbers]:
        """The log of annual survival after the last age, and the number of later breedings."""
        breeds_again = (self.open_survival > 0) & (self.log_births[..., -1] > -np.inf)
        log_sa = np.log(np.where(breeds_again, self.open_survival, 1)) / self.step
        return log_sa, np.where(breeds_again, self.span, 0.0)

    def _weighted_sum(
        self, u: Numbers, ages: Array, log_births: Array, log_sa: Numbers, span: Numbers
    ) -> tuple[Numbers, Array, Numbers]:
        """Return ln of the sum at r = u + log_sa, each age's fraction, and the repeats' delay."""
        log_terms = log_births - np.asarray(u + log_sa)[..., None] * ages
        log_repeats, more_steps = adult_series(u * self.step, span)
        log_terms[..., -1] += log_repeats
        largest = log_terms.max(axis=-1)
        terms = np.exp(log_terms - largest[..., None])
        total = terms.sum(axis=-1)
        return largest + np.log(total), terms / total[..., None], more_steps * self.step

    def _adult_series(
        self, u: Numbers, years_after_alpha: Array, *arguments: Numbers
    ) -> tuple[Numbers, Numbers]:
        """Return ln of the adult series and Ā − α, as `solve_characteristic` needs them."""
        log_sum, fractions, delay = self._weighted_sum(u, years_after_alpha, *arguments)
        return log_sum, (fractions * years_after_alpha).sum(axis=-1) + fractions[..., -1] * delay

    def log_characteristic(self, r: Numbers) -> Numbers:
        """Evaluate the logarithm of the characteristic function, f(λ) = Σ λ^(−x)·lx·mx."""
        log_sa, span = self._repeats
        log_f = self._weighted_sum(r - log_sa, self.age, self.log_births, log_sa, span)[0]
        return np.where((span == ENDLESS) & (r <= log_sa), np.inf, log_f)

    def births(self, r: Numbers) -> Array:
        """Find the fraction of the stable population's newborns that have a mother of each age.

        The last age includes all later breedings.
        """
        fractions = np.exp(self.log_births - np.asarray(r)[..., None] * self.age)
        repeats = self._repeats[1] > 0
        remainder = np.maximum(1 - fractions[..., :-1].sum(axis=-1), 0)
        fractions[..., -1] = np.where(repeats, remainder, fractions[..., -1])
        return fractions

    def solve(self) -> Demography:
        """Solve the Euler–Lotka equation."""
        age = np.broadcast_to(self.age, self.log_births.shape)
        first = np.argmax(self.log_births > -np.inf, axis=-1, keepdims=True)
        alpha, log_first = (
            np.take_along_axis(values, first, -1) for values in (age, self.log_births)
        )
        log_sa, span = self._repeats
        log_yearly = self.log_births[..., -1] - np.log(self.step)
        floor = search_floor(age[..., -1], span * self.step, log_yearly, log_sa)
        arguments = (age - alpha, self.log_births - log_first, log_sa, span)
        alpha, log_first = alpha[..., 0][()], log_first[..., 0]
        root = solve_characteristic(
            alpha, log_first, log_sa, self._adult_series, *arguments, floor=floor
        )
        return Demography.from_root(root, alpha, immortal=(log_sa >= 0) & (span == ENDLESS))

    def growth_rate(self) -> Numbers:
        """Find the intrinsic rate of increase, allowing for populations that never breed.

        Theirs is −∞.
        """
        never_breeds = ~np.any((self.log_births > -np.inf) & (self.age > 0), axis=-1)
        placeholder = np.where(never_breeds[..., None] & (self.age > 0), 0, self.log_births)
        return np.where(never_breeds, -np.inf, self._replace(log_births=placeholder).solve().r)[()]
