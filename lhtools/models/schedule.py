"""The Euler–Lotka sum over a list of breeding ages, for life tables and Leslie matrices alike."""

from typing import NamedTuple

import numpy as np

from lhtools.models.checks import Array, Numbers
from lhtools.models.demography import Demography
from lhtools.models.geometric import ENDLESS, adult_series
from lhtools.models.solver import search_floor, solve_characteristic


class Schedule(NamedTuple):
    """ln(l·m) at each age, along the last axis. Any axes before it hold many populations.

    The last litter is repeated `span` times, a `step` apart, by those who live on at
    `open_survival`.
    """

    age: Array
    log_births: Array
    open_survival: Numbers = 0.0
    step: float = 1.0
    span: Numbers = ENDLESS

    @classmethod
    def of_leslie(cls, moves: Array, births: Array) -> "Schedule":
        with np.errstate(divide="ignore"):
            log_survival = np.log(np.diagonal(moves, -1, -2, -1))
            log_births = np.log(births[..., 0, :])
        log_births[..., 1:] += np.cumsum(log_survival, axis=-1)
        return cls(np.arange(1.0, moves.shape[-1] + 1), log_births, moves[..., -1, -1])

    @property
    def _tail(self) -> tuple[Numbers, Numbers]:
        """The yearly log survival of the repeats, which is the origin of u; and their number."""
        repeats = (self.open_survival > 0) & (self.log_births[..., -1] > -np.inf)
        log_sa = np.log(np.where(repeats, self.open_survival, 1)) / self.step
        return log_sa, np.where(repeats, self.span, 0.0)

    def _sum(
        self, u: Numbers, years: Array, log_births: Array, log_sa: Numbers, span: Numbers
    ) -> tuple[Numbers, Array, Numbers]:
        """At r = u + log_sa: ln of the sum, each age's share, and the repeats' mean delay."""
        log_terms = log_births - np.asarray(u + log_sa)[..., None] * years
        log_repeats, more_steps = adult_series(u * self.step, span)
        log_terms[..., -1] += log_repeats
        largest = log_terms.max(axis=-1)
        terms = np.exp(log_terms - largest[..., None])
        total = terms.sum(axis=-1)
        return largest + np.log(total), terms / total[..., None], more_steps * self.step

    def _adults(self, u: Numbers, years: Array, *shape: Numbers) -> tuple[Numbers, Numbers]:
        log_sum, shares, delay = self._sum(u, years, *shape)
        return log_sum, (shares * years).sum(axis=-1) + shares[..., -1] * delay

    def log_characteristic(self, r: Numbers) -> Numbers:
        """ln f at λ = e^r. It is infinite where endless adults alone outlast that growth."""
        log_sa, span = self._tail
        log_f = self._sum(r - log_sa, self.age, self.log_births, log_sa, span)[0]
        return np.where((span == ENDLESS) & (r <= log_sa), np.inf, log_f)

    def births(self, r: Numbers) -> Array:
        """Each age's share of the births at the root r. The last has its repeats' too."""
        shares = np.exp(self.log_births - np.asarray(r)[..., None] * self.age)
        repeats = self._tail[1] > 0
        rest = np.maximum(1 - shares[..., :-1].sum(axis=-1), 0)
        shares[..., -1] = np.where(repeats, rest, shares[..., -1])
        return shares

    def solve(self) -> Demography:
        age = np.broadcast_to(self.age, self.log_births.shape)
        first = np.argmax(self.log_births > -np.inf, axis=-1, keepdims=True)
        alpha, log_first = (np.take_along_axis(a, first, -1) for a in (age, self.log_births))
        log_sa, span = self._tail
        log_yearly = self.log_births[..., -1] - np.log(self.step)
        floor = search_floor(age[..., -1], span * self.step, log_yearly, log_sa)
        shape = (age - alpha, self.log_births - log_first, log_sa, span)
        alpha, log_first = alpha[..., 0][()], log_first[..., 0]
        root = solve_characteristic(alpha, log_first, log_sa, self._adults, *shape, floor=floor)
        return Demography.from_root(root, alpha, immortal=(log_sa >= 0) & (span == ENDLESS))

    def growth_rate(self) -> Numbers:
        """ln λ₁, which is −∞ for a population in which nobody breeds."""
        barren = ~np.any((self.log_births > -np.inf) & (self.age > 0), axis=-1)
        stand_in = np.where(barren[..., None] & (self.age > 0), 0, self.log_births)
        return np.where(barren, -np.inf, self._replace(log_births=stand_in).solve().r)[()]
