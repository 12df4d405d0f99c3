"""The characteristic function of any irreducible matrix A = T + F (Mollet 2005, A2.8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lhtools.errors import InputError
from lhtools.models.checks import Array
from lhtools.models.demography import Demography
from lhtools.models.solver import mean_slope


def class_groups(a: Array) -> list[NDArray[np.intp]]:
    """The sets of classes that lead to one another."""
    reaches = (a > 0) | np.eye(len(a), dtype=bool)
    for _ in range(len(a).bit_length()):  # each round doubles the length of the paths
        steps = reaches.astype(np.float32)
        reaches = steps @ steps > 0
    first_of_group = (reaches & reaches.T).argmax(axis=1)
    return [np.flatnonzero(first_of_group == first) for first in np.unique(first_of_group)]


def spectral_radius(a: Array) -> float:
    return float(np.abs(np.linalg.eigvals(a)).max())


def _dominant(a: Array) -> tuple[float, Array]:
    """By real part: in a population that breeds once, others share the dominant modulus."""
    if len(a) == 1:  # the usual case, with one class of newborns
        return a[0, 0], np.ones(1)
    values, vectors = np.linalg.eig(a)
    first = values.real.argmax()
    return values[first].real, np.abs(vectors[:, first])


class LifeCycle(NamedTuple):
    survival: Array
    fertility: Array

    def _generation(self, growth: float) -> tuple[float, Array, Array, Array]:
        """f(λ), the dominant eigenvalue of F·(λI − T)⁻¹; the mothers w, their values v; births."""
        newborn = self.fertility.any(axis=1)
        identity = np.eye(len(self.survival))
        try:
            lifetime = np.linalg.inv(growth * identity - self.survival)
        except np.linalg.LinAlgError:
            raise InputError("fertility is too small to tell from 0 beside survival") from None
        next_generation = self.fertility[newborn] @ lifetime[:, newborn]
        value, births = _dominant(next_generation)
        _, worth = _dominant(next_generation.T)
        w, v = lifetime[:, newborn] @ births, worth @ self.fertility[newborn] @ lifetime
        return value, w, v, worth @ births

    def characteristic(self, growth: float) -> tuple[float, float]:
        """f(λ), and the mean age of mothers: Ā at λ₁ (eq. A2.19), μ₁ at 1."""
        value, w, v, births = self._generation(growth)
        return value, float(growth * (v @ w) / (value * births))

    def vectors(self, lambda1: float) -> tuple[Array, Array]:
        _, w, v, _ = self._generation(lambda1)
        first = self.fertility.any(axis=1).argmax()
        return w / w[first], v / v[first]

    def solve(self) -> Demography:
        lambda1 = spectral_radius(self.survival + self.fertility)
        r, abar = np.log(lambda1), self.characteristic(lambda1)[1]
        if spectral_radius(self.survival) >= 1 - 1e-14:
            return Demography(r=r, R0=np.inf, Abar=abar, mu1=np.inf, T=np.inf)
        r0, mu1 = self.characteristic(1.0)
        time = mean_slope(r, np.log(r0), mu1, abar, lambda _: self.characteristic(np.exp(r / 2))[1])
        return Demography(r=r, R0=r0, Abar=abar, mu1=mu1, T=float(time))
