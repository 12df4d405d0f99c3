"""Slow, obvious implementations that the fast ones are checked against."""

import mpmath as mp
import numpy as np


def high_precision(alpha, omega, sj, sa, m, s1=None):
    """The equations of Appendix 2 as printed, in 120 digits, solved by bisection."""
    with mp.workdps(120):
        alpha, omega, sj, sa, m = map(mp.mpf, map(float, (alpha, omega, sj, sa, m)))
        s1 = sj if s1 is None else mp.mpf(float(s1))
        c = omega - alpha + 1

        def power(x):
            return 0 if mp.isinf(c) else x**c

        def f(lam):
            x = sa / lam
            if mp.isinf(c) and x >= 1:
                return mp.inf
            series = c if x == 1 else (1 - power(x)) / (1 - x)
            return m * s1 * sj ** (alpha - 1) * lam**-alpha * series

        def adult_years(lam):
            x = sa / lam
            if abs(x - 1) < 1e-50:
                return (c - 1) / 2
            return x / (1 - x) - (c * x**c / (1 - x**c) if power(x) else 0)

        low, high = mp.mpf(-300), mp.mpf(300)
        for _ in range(300):
            middle = (low + high) / 2
            low, high = (middle, high) if f(mp.exp(middle)) > 1 else (low, middle)
        lam = mp.exp(high)
        x, years, mu1 = sa / lam, adult_years(lam), alpha + adult_years(mp.mpf(1))
        abar = alpha + years
        q = -1 / c if x == 1 else mp.log(x) * x**c / (1 - x**c) if power(x) else 0
        results = {
            "lambda1": lam,
            "R0": f(mp.mpf(1)),
            "Abar": abar,
            "mu1": mu1,
            "T": mu1 if abs(high) < 1e-50 else mp.log(f(mp.mpf(1))) / high,
            "E_m": 1 / abar,
            "E_Sj": alpha / abar,
            "E_Sa": years / abar,
            "E_alpha": alpha / abar * (mp.log(sj / lam) + q),
            "E_omega": -omega / abar * q if q else 0,
        }
        return {name: float(value) for name, value in results.items()}


def leslie(top_row, subdiagonal):
    a = np.diag(np.array(subdiagonal, dtype=float), -1)
    a[0] = top_row
    return a


def dense(a):
    """λ₁ and the elasticity matrix from left and right eigen-decompositions."""
    values, right = np.linalg.eig(a)
    left_values, left = np.linalg.eig(a.T)
    w, v = right[:, values.real.argmax()].real, left[:, left_values.real.argmax()].real
    growth = values.real.max()
    return growth, np.outer(v, w) / (v @ w) * a / growth
