"""Patterns from little data: the model of Heppell, Caswell and Crowder (2000), and two ages."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import SURVIVAL_RULE, Fault, Numbers, as_numbers, refuse
from lhtools.models.demography import Demography
from lhtools.models.geometric import adult_series, adult_span, graduating_share, log_survival
from lhtools.models.pattern import ElasticityPattern


def minimal_faults(values: Mapping[str, Numbers]) -> Iterator[Fault]:
    alpha, sa, lambda1, omega = (values[name] for name in MinimalData._fields)
    yield Fault("alpha", ~(np.isfinite(alpha) & (alpha >= 1)), "age at maturity is 1 or more")
    yield Fault("omega", ~(omega >= alpha), "the last age is alpha or more")
    yield Fault("sa", ~((sa >= 0) & (sa <= 1)), SURVIVAL_RULE)
    yield Fault("lambda1", ~(np.isfinite(lambda1) & (lambda1 > 0)), "growth is above 0")
    yield Fault(
        "sa",
        np.isinf(omega) & (sa > lambda1) & (sa <= 1),
        "a population cannot fall faster than its adults die; lower it, raise λ or give omega",
    )


class MinimalData(NamedTuple):
    """All that the model needs to know of a population."""

    alpha: Numbers
    sa: Numbers
    lambda1: Numbers
    omega: Numbers

    @property
    def basis(self) -> str:
        return (
            "this is Heppell's minimal-data pattern with the first year counted; it rests on "
            "α, Sa, λ₁ and ω alone, and on adults whose rates do not change with age"
        )

    def solve(self) -> Demography:
        """With the exact Ā of eq. A2.4, which these four fix."""
        r = np.log(self.lambda1)
        u = r - log_survival(self.sa)
        log_sum, years = adult_series(u, adult_span(self.alpha, self.omega))
        years = np.where(np.isinf(self.omega) & (u <= 0), np.inf, years)[()]
        unknown = dict.fromkeys(["R0", "mu1", "T"], np.nan)
        ages = {"alpha": self.alpha, "adult_years": years, "Abar": self.alpha + years}
        return Demography(r=r, first_share=np.exp(-log_sum), **ages, **unknown)


def two_age_faults(values: Mapping[str, Numbers]) -> Iterator[Fault]:
    alpha, abar, lambda1 = (values[name] for name in TwoAges._fields)
    yield Fault("alpha", ~(np.isfinite(alpha) & (alpha > 0)), "an age is above 0")
    yield Fault(
        "abar", ~np.isfinite(abar) | (abar < alpha), "the mean age of mothers is alpha or more"
    )
    yield Fault("lambda", (lambda1 <= 0) | np.isinf(lambda1), "growth is above 0")


class TwoAges(NamedTuple):
    """α and Ā, which are all that the pattern depends on (eq. A2.7)."""

    alpha: Numbers
    abar: Numbers
    lambda1: Numbers = np.nan

    @property
    def basis(self) -> str:
        return (
            "this pattern rests on α and Ā alone, and is exact if the generation length is the "
            "mean age of mothers in the stable population"
        )

    def solve(self) -> Demography:
        unknown = dict.fromkeys(["R0", "mu1", "T"], np.nan)
        ages = {"alpha": self.alpha, "adult_years": self.abar - self.alpha, "Abar": self.abar}
        return Demography(r=np.log(self.lambda1), **ages, **unknown)


def minimal_pattern(
    *, alpha: Numbers, sa: Numbers, lambda1: Numbers = 1.0, omega: Numbers = np.inf
) -> ElasticityPattern:
    """e_F, e_J and e_A from α, mean adult survival and λ alone (eqs. 15, 10 and 13).

    A finite `omega` applies the life-span correction (eqs. 16 and 17). As published, first-year
    survival is left out: `.with_first_year()` counts it.
    """
    values = as_numbers(alpha=alpha, sa=sa, lambda1=lambda1, omega=omega)
    refuse(minimal_faults(values), values)
    alpha, sa, lambda1, omega = MinimalData(**values)
    staying = sa * (1 - graduating_share(np.log(lambda1) - log_survival(sa), omega - alpha + 1))
    with np.errstate(divide="ignore"):
        years = staying / np.maximum(lambda1 - staying, 0)  # eq. 15 is 1/(α + this)
    return ElasticityPattern.from_ages(alpha[()], years).without_first_year()
