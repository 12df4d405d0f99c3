"""Speed and memory of the solver. Each function yields rows of the table."""

import time
import tracemalloc

import numpy as np

import lhtools as lh
from tests.reference import dense

MILLION = 1_000_000


def race(*contestants, rounds=5):
    """The best time of each. They take turns, so that a busy moment slows both sides."""
    best = [np.inf] * len(contestants)
    for _ in range(rounds):
        for n, work in enumerate(contestants):
            start = time.perf_counter()
            work()
            best[n] = min(best[n], time.perf_counter() - start)
    return best


def jittered(rows):
    rng = np.random.default_rng(0)
    table = lh.datasets.appendix1()[["name", "alpha", "omega", "S1", "Sj", "Sa", "m"]]
    table = table.iloc[rng.integers(len(table), size=rows)].reset_index(drop=True)
    for rate in ("S1", "Sj", "Sa"):
        table[rate] *= rng.uniform(0.95, 1, rows)
    table["m"] *= rng.uniform(0.9, 1.1, rows)
    table[["alpha", "omega"]] *= rng.uniform(1, 1.05, (rows, 1))
    return table


def bulk():
    populations = lh.datasets.appendix1()
    rates = lh.VitalRates.from_table(populations)
    matrices = [rates[row].leslie("post").a for row in range(len(populations))]
    theirs = [(growth, e[0].sum()) for growth, e in map(dense, matrices)]
    np.testing.assert_allclose(lh.analyze(populations)[["lambda1", "E_m"]], theirs, rtol=1e-8)
    table = jittered(MILLION)
    ours, baseline = race(lambda: lh.analyze(table), lambda: [dense(a) for a in matrices])
    ratio = (baseline / len(matrices)) / (ours / MILLION)
    yield (
        "`analyze`, 1,000,000 rows",
        f"{ours:.2f} µs a row",
        f"dense eigenvectors, {1e3 * baseline / len(matrices):.2f} ms a row",
        f"{ratio:,.0f}× faster",
        "5,000×",
        ratio >= 5000,
    )


def scaling():
    large = jittered(MILLION)
    small = large[:100_000].copy()
    young = large[large["alpha"] <= 10][:100_000]
    short, long = young.assign(omega=10.0), young.assign(omega=10_000.0)
    np.testing.assert_allclose(lh.analyze(large)["Abar"][:100_000], lh.analyze(small)["Abar"])
    pairs = {
        "time per row, 1,000,000 rows": (large, small, "100,000 rows"),
        "time per row, ω = 10,000": (long, short, "ω = 10"),
    }
    for work, (first, second, other) in pairs.items():
        times = race(lambda t=first: lh.analyze(t), lambda t=second: lh.analyze(t))
        a, b = 1e6 * times[0] / len(first), 1e6 * times[1] / len(second)
        met = 1 / 1.5 <= a / b <= 1.5
        yield work, f"{a:.2f} µs", f"{other}, {b:.2f} µs", f"{a / b:.2f}×", "within 1.5×", met


def memory():
    table = jittered(MILLION)
    tracemalloc.start()
    results = lh.analyze(table)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    size = results.memory_usage().sum()
    yield (
        "peak memory, 1,000,000 rows",
        f"{peak / 1e6:.0f} MB",
        f"the result table, {size / 1e6:.0f} MB",
        f"{peak / size:.2f}×",
        "within 3×",
        peak <= 3 * size,
    )


def draws():
    def ask(change):
        path = lh.datasets.example("rates_with_sd.csv")
        return lh.analyze(path, draws=100_000, change=change, quiet=True)

    np.testing.assert_allclose(ask("survival:1-6=1")["lambda1_lo"], ask(None)["lambda1_lo"], 2e-3)
    planned, plain = race(lambda: ask("survival:1-6=0.9"), lambda: ask(None))
    yield (
        "100,000 draws under a plan by age",
        f"{planned:.2f} s",
        f"with no plan, {plain:.2f} s",
        f"{planned / plain:.1f}×",
        "at most 3×",
        planned <= 3 * plain,
    )


def peer():
    import matpopmod

    rates = lh.VitalRates.from_table(lh.datasets.appendix1().set_index("row").loc[88])
    table, matrix = rates.life_table(), rates.leslie("pre")
    alpha = int(rates.alpha)

    def ours():
        s = lh.LifeTable(age=table.age, lx=table.lx, mx=table.mx).solve()
        return [s.lambda1, s.R0, s.Abar, s.mu1, s.T, *s.pattern]

    def theirs():
        model = matpopmod.MPM(S=matrix.survival, F=matrix.fertility)
        top, below = model.elasticities[0].sum(), np.diag(model.elasticities, -1)
        pattern = np.array([top, top + below[: alpha - 1].sum(), below[alpha - 1 :].sum()])
        return [model.lmbd, model.R0, model.T_a, model.mu1, model.T_R0, *pattern / pattern.sum()]

    np.testing.assert_allclose(ours(), theirs(), rtol=1e-7)
    fifty, other = race(lambda: [ours() for _ in range(50)], theirs)
    ratio = other / (fifty / 50)
    yield (
        f"one life table of {len(matrix.a)} ages",
        f"{1e3 * fifty / 50:.2f} ms",
        f"matpopmod, {1e3 * other:.0f} ms",
        f"{ratio:.0f}× faster",
        "100×",
        ratio >= 100,
    )
