"""The characteristic function of any irreducible matrix A = T + F (Mollet 2005, §A2.8)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lhtools.errors import InputError
from lhtools.models.checks import Array
from lhtools.models.demography import Demography
from lhtools.models.solver import mean_slope


def class_groups(a: Array) -> list[NDArray[np.intp]]:
    """Divide the classes of a matrix into groups whose members can all reach one another."""
    reaches = (a > 0) | np.eye(len(a), dtype=bool)
    for _ in range(len(a).bit_length()):  # each round doubles the length of the paths
        steps = reaches.astype(np.float32)
        reaches = steps @ steps > 0
    first_of_group = (reaches & reaches.T).argmax(axis=1)
    return [np.flatnonzero(first_of_group == first) for first in np.unique(first_of_group)]


def spectral_radius(a: Array) -> float:
    """Find the largest modulus among the eigenvalues of a matrix."""
    return float(np.abs(np.linalg.eigvals(a)).max())


def _dominant_eigenpair(matrix: Array) -> tuple[float, Array]:
    """Return the eigenvalue with the largest real part, and its right eigenvector.

    The modulus cannot identify it: in a population that breeds once, several eigenvalues share the
    largest modulus.
    """
    if len(matrix) == 1:  # the usual case, with one class of newborns
        return matrix[0, 0], np.ones(1)
    values, vectors = np.linalg.eig(matrix)
    dominant = values.real.argmax()
    return values[dominant].real, np.abs(vectors[:, dominant])


class LifeCycle(NamedTuple):
    """The two parts of an irreducible projection matrix, A = T + F.

    Attributes
    ----------
    survival : array
        The matrix T. Element (i, j) is the probability that a female in class j is alive and in
        class i one time step later.
    fertility : array
        The matrix F. Element (i, j) is the number of daughters in class i per female in class j.
    """

    survival: Array
    fertility: Array

    def _next_generation(self, growth: float) -> tuple[float, Array, Array, Array]:
        """Return f(λ), the vectors w and v, and the total reproductive value of the newborns.

        f(λ) is the dominant eigenvalue of F·(λI − T)⁻¹. At λ₁, w is the stable distribution and v
        holds the reproductive values.
        """
        newborn = self.fertility.any(axis=1)
        identity = np.eye(len(self.survival))
        try:
            discounted_visits = np.linalg.inv(growth * identity - self.survival)
        except np.linalg.LinAlgError:
            raise InputError(
                "fertility is too small, relative to survival, to calculate λ₁"
            ) from None
        next_generation = self.fertility[newborn] @ discounted_visits[:, newborn]
        f, births = _dominant_eigenpair(next_generation)
        _, newborn_values = _dominant_eigenpair(next_generation.T)
        w, v = (
            discounted_visits[:, newborn] @ births,
            newborn_values @ self.fertility[newborn] @ discounted_visits,
        )
        return f, w, v, newborn_values @ births

    def characteristic(self, growth: float) -> tuple[float, float]:
        """Evaluate the characteristic function and the mean age of mothers at a growth rate.

        The rate must exceed the spectral radius of T.
        At λ₁, f is 1 and the mean age is Ā (eq. A2.19).
        At 1, they are R₀ and μ₁.
        """
        f, w, v, newborn_value = self._next_generation(growth)
        return f, float(growth * (v @ w) / (f * newborn_value))

    def vectors(self, lambda1: float) -> tuple[Array, Array]:
        """Find the right and left eigenvectors of the dominant eigenvalue.

        Each is scaled to 1 in the first class that receives newborns.
        """
        _, w, v, _ = self._next_generation(lambda1)
        first = self.fertility.any(axis=1).argmax()
        return w / w[first], v / v[first]

    def solve(self) -> Demography:
        """Find the growth rate and the generation times."""
        lambda1 = spectral_radius(self.survival + self.fertility)
        r, abar = np.log(lambda1), self.characteristic(lambda1)[1]
        if spectral_radius(self.survival) >= 1 - 1e-14:
            return Demography(r=r, R0=np.inf, Abar=abar, mu1=np.inf, T=np.inf)
        r0, mu1 = self.characteristic(1.0)
        generation_time = mean_slope(
            r, np.log(r0), mu1, abar, lambda _: self.characteristic(np.exp(r / 2))[1]
        )
        return Demography(r=r, R0=r0, Abar=abar, mu1=mu1, T=float(generation_time))
