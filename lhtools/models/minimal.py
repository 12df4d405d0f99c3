"""Elasticities from minimal data: the model of Heppell et al. (2000), and α and Ā alone."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lhtools.models.checks import SURVIVAL_RULE, Fault, Numbers, as_numbers, refuse
from lhtools.models.demography import Demography
from lhtools.models.geometric import adult_series, adult_span, graduating_share, log_survival
from lhtools.models.pattern import ElasticityPattern


def minimal_faults(values: Mapping[str, Numbers]) -> Iterator[Fault]:
    """Check minimal data against their valid ranges."""
    alpha, sa, lambda1, omega = (values[name] for name in MinimalData._fields)
    yield Fault("alpha", ~(np.isfinite(alpha) & (alpha >= 1)), "age at maturity is 1 or more")
    yield Fault("omega", ~(omega >= alpha), "the last age is alpha or more")
    yield Fault("sa", ~((sa >= 0) & (sa <= 1)), SURVIVAL_RULE)
    yield Fault("lambda1", ~(np.isfinite(lambda1) & (lambda1 > 0)), "the growth rate is above 0")
    yield Fault(
        "sa",
        np.isinf(omega) & (sa > lambda1) & (sa <= 1),
        "a population cannot fall faster than its adults die; lower it, raise λ or give omega",
    )


class MinimalData(NamedTuple):
    """A population whose fertility and juvenile survival are not known.

    Attributes
    ----------
    alpha : float or array
        The age at first reproduction, α, in years. It is at least 1.
    sa : float or array
        The annual survival of adults, Sa, from 0 to 1.
    lambda1 : float or array
        The population growth rate, λ₁, per year. It is above 0, and at least Sa if ω is infinite.
    omega : float or array
        The age at last reproduction, ω, in years. It is at least α, and `inf` means no limit.
    """

    alpha: Numbers
    sa: Numbers
    lambda1: Numbers
    omega: Numbers

    @property
    def basis(self) -> str:
        """A sentence that tells the user which data and assumptions the result rests on."""
        return (
            "this is Heppell's minimal-data pattern with the first year counted; it rests on "
            "α, Sa, λ₁ and ω alone, and on adults whose rates do not change with age"
        )

    def solve(self) -> Demography:
        """Find the mean age of mothers, which the four values fix exactly (eq. A2.4)."""
        r = np.log(self.lambda1)
        u = r - log_survival(self.sa)
        log_sum, adult_years = adult_series(u, adult_span(self.alpha, self.omega))
        adult_years = np.where(np.isinf(self.omega) & (u <= 0), np.inf, adult_years)[()]
        unknown = dict.fromkeys(["R0", "mu1", "T"], np.nan)
        ages = {"alpha": self.alpha, "adult_years": adult_years, "Abar": self.alpha + adult_years}
        return Demography(r=r, first_share=np.exp(-log_sum), **ages, **unknown)


def two_age_faults(values: Mapping[str, Numbers]) -> Iterator[Fault]:
    """Check α, Ā and λ₁ against their valid ranges."""
    alpha, abar, lambda1 = (values[name] for name in TwoAges._fields)
    yield Fault("alpha", ~(np.isfinite(alpha) & (alpha > 0)), "an age is above 0")
    yield Fault(
        "abar", ~np.isfinite(abar) | (abar < alpha), "the mean age of mothers is alpha or more"
    )
    yield Fault("lambda", (lambda1 <= 0) | np.isinf(lambda1), "the growth rate is above 0")


class TwoAges(NamedTuple):
    """A population known only by the two ages that determine its elasticities (eq. A2.7).

    Attributes
    ----------
    alpha : float or array
        The age at first reproduction, α, in years. It is above 0, and may be fractional.
    abar : float or array
        The mean age of mothers in the stable population, Ā, in years. It is at least α.
    lambda1 : float or array, optional
        The population growth rate, λ₁, per year, or NaN if it is not known.
    """

    alpha: Numbers
    abar: Numbers
    lambda1: Numbers = np.nan

    @property
    def basis(self) -> str:
        """A sentence that tells the user which data and assumptions the result rests on."""
        return (
            "this pattern rests on α and Ā alone, and is exact if the generation length is the "
            "mean age of mothers in the stable population"
        )

    def solve(self) -> Demography:
        """Express the two ages as a solution."""
        unknown = dict.fromkeys(["R0", "mu1", "T"], np.nan)
        ages = {"alpha": self.alpha, "adult_years": self.abar - self.alpha, "Abar": self.abar}
        return Demography(r=np.log(self.lambda1), **ages, **unknown)


def minimal_pattern(
    *, alpha: Numbers, sa: Numbers, lambda1: Numbers = 1.0, omega: Numbers = np.inf
) -> ElasticityPattern:
    """Estimate the elasticities from minimal data, by the model of Heppell et al. (2000).

    With mean adult survival P̄, their eqs. 15, 10 and 13 are::

        e_F = (P̄ − λ)/((α − 1)·P̄ − α·λ)
        e_J = (α − 1)·e_F
        e_A = 1 − α·e_F

    Parameters
    ----------
    alpha : float or array
        The age at first reproduction, α, in years. It is at least 1.
    sa : float or array
        The mean annual survival of adults, P̄, from 0 to 1. If ω is infinite, it is at most λ.
    lambda1 : float or array, optional
        The population growth rate, λ, per year. It is above 0, and 1 by default.
    omega : float or array, optional
        The age at last reproduction, ω, in years. It is at least α. A finite value applies the
        correction for life span (eqs. 16 and 17).

    Returns
    -------
    ElasticityPattern
        e_F, e_J and e_A, which sum to 1. As published, they leave out first-year survival.
        `ElasticityPattern.with_first_year` adds it.

    Raises
    ------
    InputError
        If a value is outside its range.

    Examples
    --------
    >>> import lhtools as lh
    >>> published = lh.minimal_pattern(alpha=5, sa=0.9)
    >>> published.with_first_year().normalized()
    ElasticityPattern(fertility=0.066667, juvenile=0.33333, adult=0.6)
    """
    values = as_numbers(alpha=alpha, sa=sa, lambda1=lambda1, omega=omega)
    refuse(minimal_faults(values), values)
    alpha, sa, lambda1, omega = MinimalData(**values)
    adult_stasis = sa * (
        1 - graduating_share(np.log(lambda1) - log_survival(sa), omega - alpha + 1)
    )
    with np.errstate(divide="ignore"):
        adult_years = adult_stasis / np.maximum(lambda1 - adult_stasis, 0)  # eq. 15 is 1/(α + this)
    return ElasticityPattern.from_ages(alpha[()], adult_years).without_first_year()
