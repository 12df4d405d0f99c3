"""Oli and Dobson's model: a post-breeding Leslie matrix with one F (Mollet 2004)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lhtools.models.checks import Numbers
from lhtools.models.demography import Demography
from lhtools.models.geometric import adult_series, adult_span, last_age_weight
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.rate_set import RateSet
from lhtools.models.solver import search_floor, solve_characteristic
from lhtools.models.vital_rates import VitalRates, log_first_births

LEAST_SA = 1e-100  # F/Sa has a limit at Sa = 0, which this reaches to every digit


def _adults(u: Numbers, span: Numbers, log_ratio: Numbers) -> tuple[Numbers, Numbers]:
    """The constant-m series, with every term after the first weighted by Sj/Sa."""
    log_sum, years = adult_series(u, span)
    log_weighted = log_sum + log_ratio
    with np.errstate(divide="ignore"):
        log_total = np.logaddexp(0, log_weighted + np.log(-np.expm1(-log_sum)))
    return log_total, years * np.exp(log_weighted - log_total)


@dataclass(frozen=True, kw_only=True, eq=False)
class ConstantF(RateSet):
    """F in columns α to ω of the top row; Sj in the first α subdiagonal entries, then Sa."""

    alpha: Numbers
    omega: Numbers
    sj: Numbers
    sa: Numbers
    f: Numbers

    @classmethod
    def with_growth(
        cls, lambda1: Numbers, *, alpha: Numbers, omega: Numbers, sj: Numbers, sa: Numbers
    ) -> ConstantF:
        """The model whose F gives this λ₁."""
        unit = cls(alpha=alpha, omega=omega, sj=sj, sa=sa, f=1)
        r = np.log(lambda1)
        log_sum, _ = _adults(r - unit._log_sa, *unit._shape)
        return unit.replace(f=np.exp(unit.alpha * r - unit._log_first - log_sum))

    @property
    def implied_fertility(self) -> tuple[Numbers, Numbers]:
        """The m that one F stands for: F/Sj at age α, and F/Sa at every later age."""
        with np.errstate(divide="ignore"):
            return self.f / self.sj, np.divide(self.f, self.sa)

    @property
    def _log_sa(self) -> Numbers:
        return np.log(np.maximum(self.sa, LEAST_SA))

    @property
    def _log_first(self) -> Numbers:
        return log_first_births(self.alpha, 1.0, self.sj, self.f)

    @property
    def _shape(self) -> tuple[Numbers, Numbers]:
        """ω − α, and ln(Sj/Sa)."""
        return adult_span(self.alpha, self.omega), np.log(self.sj) - self._log_sa

    def solve(self) -> Demography:
        """The model as it stands, with its distorted Ā.

        Oli and Dobson's elasticities are `biased_pattern("post")`, `E_alpha` and `E_omega`.
        """
        (span, log_ratio), log_sa = self._shape, self._log_sa
        floor = search_floor(self.alpha, span, self._log_first + np.minimum(log_ratio, 0), log_sa)
        root = solve_characteristic(
            self.alpha, self._log_first, log_sa, _adults, span, log_ratio, floor=floor
        )
        # ∂ln f/∂ω is that of constant m (A15), rescaled to this model's series.
        rescale = np.exp(
            log_ratio + adult_series(root.u, span)[0] - _adults(root.u, span, log_ratio)[0]
        )
        longer = rescale * (last_age_weight(root.u, span) - np.minimum(root.u, 0))
        by_alpha = self.alpha * (np.log(self.sj) - root.r - longer)
        immortal = (self.sa == 1) & np.isinf(self.omega)
        return Demography.from_root(
            root, self.alpha, immortal, by_alpha, (self.alpha + span) * longer
        )

    def corrected(self) -> VitalRates:
        """The same survival with the one constant m that keeps λ₁."""
        return self._corrected(self.solve())

    def _corrected(self, solved: Demography) -> VitalRates:
        # It is the harmonic mean of F/Sj and F/Sa, weighted by their shares of the births.
        m = self.f / (solved.first_share * self.sj + (1 - solved.first_share) * self.sa)
        return VitalRates(alpha=self.alpha, omega=self.omega, sj=self.sj, sa=self.sa, m=m)

    def corrected_with_notes(self) -> tuple[VitalRates, list[str]]:
        """The corrected rates, and for each population a note of what was done."""
        solved = self.solve()
        rates = self._corrected(solved)
        note = (
            "F was replaced by the constant m = {:.4g} that keeps λ₁; constant F gives Ā = {:.4g}"
        )
        return rates, list(map(note.format, np.ravel(rates.m), np.ravel(solved.Abar)))

    def life_table(self) -> LifeTable:
        """The fertility schedule that one F implies."""
        table = self.corrected().life_table()
        first, later = self.implied_fertility
        mx = np.select([table.age < self.alpha, table.age == self.alpha], [0, first], later)
        return LifeTable(age=table.age, lx=table.lx, mx=mx, open_survival=table.open_survival)

    def leslie(self) -> ProjectionMatrix:
        """The matrix itself."""
        alpha, omega = self._whole_ages()
        classes = np.arange(1, omega + 1)
        a = np.diag(np.where(classes[:-1] <= alpha, self.sj, self.sa), -1)
        a[0] = self.f * (classes >= alpha)
        return ProjectionMatrix(a)
