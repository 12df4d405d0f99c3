"""Parameter uncertainty: drawing vital rates from their standard deviations, and the intervals."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lhtools.applied.analysis.options import AnalysisOptions
from lhtools.applied.analysis.required_changes import TargetedRate, required_multiplier
from lhtools.applied.notes import analysis as notes
from lhtools.applied.notes.note import Note
from lhtools.applied.population.classes import Classes
from lhtools.applied.population.measured_rates import VITAL_RATE_FIELDS, completed, in_model_units
from lhtools.applied.population.plans import Plan
from lhtools.applied.population.populations import Population, Populations
from lhtools.errors import InputError
from lhtools.models.checks import SHARES, Array, Numbers, rate_faults
from lhtools.models.constant_f import ConstantF
from lhtools.models.demography import Demography
from lhtools.models.minimal import MinimalData, TwoAges
from lhtools.models.pattern import RATE_SYMBOLS
from lhtools.models.vital_rates import VitalRates

CELLS_AT_ONCE = 200_000  # draws times classes
FEW_DRAWS = 100  # with fewer, even the rounded ends of an interval are unreliable
REPEATED = 3  # rows with the same mean and deviation, which are then likely one estimate
TINY = 1e-300  # a draw of exactly 0 would leave no population to solve
Generator = np.random.Generator


class RandomStreams(NamedTuple):
    """Random numbers for each source of risk, so that adding one leaves the others unchanged."""

    environment: Generator
    rates: Generator
    individuals: Generator


def random_streams(seed: int) -> RandomStreams:
    """Return the three independent streams of a seed."""
    return RandomStreams(*np.random.default_rng(seed).spawn(3))


def lognormal(mean: Numbers, variation: Numbers, score: Numbers) -> Array:
    """Return the lognormal values with this mean and coefficient of variation at normal scores."""
    variance = 2 * np.log(np.hypot(1, variation))
    return np.maximum(mean * np.exp(np.sqrt(variance) * score - variance / 2), TINY)


def draw(rng: Generator, name: str, mean: Numbers, sd: Numbers, shape: Numbers) -> Array:
    """Draw a proportion from the beta distribution, and any other rate from the lognormal."""
    varies = (sd > 1e-100) & ~np.isnan(mean)
    if not np.any(varies):
        return np.broadcast_to(mean, shape)
    centre, sd = np.where(varies, mean, 0.5), np.where(varies, sd, 0.1)
    if name not in SHARES:
        return np.where(varies, lognormal(centre, sd / centre, rng.standard_normal(shape)), mean)
    size = centre * (1 - centre) / sd**2 - 1
    drawn = np.maximum(rng.beta(centre * size, (1 - centre) * size, shape), TINY)
    return np.where(varies, drawn, mean)


def drawn_rates(
    rng: Generator, measured: Mapping[str, Numbers], spreads: Mapping[str, Numbers], shape: Numbers
) -> tuple[dict[str, Array], Array | None]:
    """Draw in the user's units and convert to the six rates. Also return λ₁, if it was given."""
    drawn = {n: draw(rng, n, mean, spreads.get(n, 0.0), shape) for n, mean in measured.items()}
    drawn["omega"] = np.maximum(drawn.get("omega", np.nan), drawn["alpha"])
    rates, means = in_model_units(drawn), in_model_units(measured)
    if "lambda" not in measured:
        means = completed(means)
    # A standard deviation may also be given for a rate that was derived.
    for name in VITAL_RATE_FIELDS:
        derived = (spreads.get(name, 0.0) > 0) & np.isnan(measured.get(name, np.nan))
        if np.any(derived):
            again = draw(rng, name, means[name], spreads[name], shape)
            rates[name] = np.where(derived, again, rates[name])
    if "f" in drawn:
        survival = {name: rates[name] for name in ("alpha", "omega", "sj", "sa")}
        rates["m"] = ConstantF(**survival, f=drawn["f"]).corrected().m
    return rates, drawn.get("lambda")


def _given(population: Population) -> dict[str, float]:
    """Return the measurements that the user gave."""
    return {name: mean for name, mean in population.measured.items() if not np.isnan(mean)}


def drawn_classes(
    population: Population, rng: Generator, count: int, named: list[str], whole_ages: bool = False
) -> Classes:
    """Return the classes of many draws, leaving out any draw whose rates are impossible."""
    if isinstance(population.model, VitalRates):
        rates, growth = drawn_rates(rng, _given(population), population.spreads, count)
        if whole_ages:
            rates |= {age: np.maximum(rates[age].round(), 1) for age in ("alpha", "omega")}
        rates = completed(rates, growth)
        possible = ~np.any([fault.rows for fault in rate_faults(rates)], axis=0)
        if not possible.any():
            raise InputError("no draw of the rates is possible: check their standard deviations")
        model = VitalRates(**{name: values[possible] for name, values in rates.items()})
        return replace(population, model=model).classes(named, every_age=whole_ages)
    classes = population.classes(named)
    multipliers = {rate: np.ones((count, len(classes.start))) for rate in ("survival", "fertility")}
    for rate, span, mean, sd, steps in population.uncertain_cells:
        drawn = draw(rng, rate, mean, sd, count)[:, None]
        multiplier = np.exp(mean - drawn) if rate == "mortality" else drawn / mean
        rate = "fertility" if rate == "fertility" else "survival"
        power = classes.covered(rate, span) / steps
        multipliers[rate][:, power > 0] *= multiplier ** power[power > 0]
    classes = classes.multiplied("survival", multipliers["survival"])
    return classes.multiplied("fertility", multipliers["fertility"])


def _drawn_minimal(
    population: Population, given: MinimalData | TwoAges, rng: Generator, count: int
) -> Demography:
    """Solve many draws of a population that has only minimal data."""
    if isinstance(given, TwoAges):
        pairs = zip(("alpha", "abar", "lambda"), given, strict=True)
        alpha, abar, growth = (
            draw(rng, n, mean, population.spreads.get(n, 0.0), count) for n, mean in pairs
        )
        return TwoAges(alpha, np.maximum(abar, alpha), growth).solve()
    rates, _ = drawn_rates(rng, _given(population), population.spreads, count)
    omega = np.where(np.isnan(rates["omega"]), given.omega, rates["omega"])
    growth = draw(rng, "lambda", given.lambda1, population.spreads.get("lambda", 0.0), count)
    return MinimalData(rates["alpha"], rates["sa"], growth, omega).solve()


def _samples(
    population: Population,
    plan: Plan,
    options: AnalysisOptions,
    target: float | None,
    targeted_rates: Sequence[TargetedRate],
) -> Iterator[dict[str, Array]]:
    """Yield the results of the draws, in batches that fit in memory."""
    rng, draws, named = (
        random_streams(options.seed).rates,
        options.draws or 0,
        options.named_ages(plan),
    )
    size = 1 if population.is_minimal else len(population.classes(named).start)
    batch = max(CELLS_AT_ONCE // size, 1000)
    for done in range(0, draws, batch):
        count, multipliers = min(batch, draws - done), {}
        if isinstance(population.model, MinimalData | TwoAges):
            solved = _drawn_minimal(population, population.model, rng, count)
        else:
            classes = drawn_classes(population, rng, count, named).under(plan)
            with np.errstate(invalid="ignore"):  # a plan may leave some draws with no births
                solved = classes.solve()
            for targeted in targeted_rates:
                multipliers[targeted.column] = required_multiplier(
                    classes, targeted, target or 1
                ).value
        solved = solved.in_years(population.step)
        ranks_first = zip(RATE_SYMBOLS, solved.pattern.largest(), strict=True)
        yield (
            {"lambda1": solved.lambda1 if population.is_minimal else np.nan_to_num(solved.lambda1)}
            | solved.elasticities.columns("E")
            | solved.pattern.columns()
            | {f"P_{rate}_largest": weight for rate, weight in ranks_first}
            | multipliers
        )


def check_draws(populations: Populations) -> list[Note]:
    """Refuse draws if nothing can be drawn, and warn of any standard deviation that is left out."""
    tables = populations.listed.values()
    if not (populations.spreads or any(table.uncertain_cells for table in tables)):
        raise InputError(
            "--draws needs valid rates with standard deviations: add a column S1_sd, Sj_sd, "
            "Sa_sd or m_sd, or px_sd or mx_sd beside px or mx in a table of ages or stages. "
            "Survivorship cannot be drawn, so beside lx give --column px=HEADER too"
        )
    return [notes.DEVIATION_NOT_DRAWN(header=header) for header in populations.unused_deviations]


def understated_uncertainty(population: Population) -> Iterator[Note]:
    """Warn of the ways in which the draws may make the results look too certain."""
    cells = population.uncertain_cells
    estimates = Counter((cell.rate, cell.mean, cell.sd) for cell in cells if cell.sd)
    for (rate, mean, _), rows in estimates.most_common(1):
        if rows >= REPEATED:
            yield notes.REPEATED_ESTIMATE(rows=rows, rate=rate, mean=mean)
    if "lambda" in _given(population) and not population.spreads.get("lambda"):
        yield notes.TREND_TAKEN_AS_CERTAIN()


def impossible_draws(kept: int, draws: int) -> Iterator[Note]:
    """Report the draws that were left out, as a warning if they are more than 1 in 20."""
    if kept < draws:
        kind = notes.MANY_DRAWS_IMPOSSIBLE if kept < 0.95 * draws else notes.SOME_DRAWS_IMPOSSIBLE
        yield kind(dropped=draws - kept, draws=draws)


class DrawnResults(NamedTuple):
    """What the draws add to the results for one population under one plan."""

    columns: dict[str, float]
    notes: list[Note]
    below_target: float  # the fraction of draws whose λ₁ leaves no surplus to harvest


def intervals(
    population: Population,
    plan: Plan,
    options: AnalysisOptions,
    target: float | None,
    targeted_rates: Sequence[TargetedRate],
) -> DrawnResults:
    """Return the central 95 % of each result, the chance of decline, and how each rate ranks.

    Rates that tie for first place share it.
    """
    batches, columns = list(_samples(population, plan, options, target, targeted_rates)), {}
    for name in batches[0]:
        sample = np.concatenate([batch[name] for batch in batches])
        if name.startswith("P_"):
            columns[name] = sample.mean()
            continue
        known = sample[~np.isnan(sample)]
        ends = np.quantile(known, [0.025, 0.975]) if known.size else [np.nan, np.nan]
        columns[f"{name}_lo"], columns[f"{name}_hi"] = ends
        if any(name == targeted.column for targeted in targeted_rates):
            columns[f"{name}_out_of_reach"] = 1 - known.size / sample.size
    growth = np.concatenate([batch["lambda1"] for batch in batches])
    columns["P_decline"] = np.mean(growth < 1 - 1e-9) if population.knows_trend else np.nan
    remarks = [*impossible_draws(growth.size, options.draws or 0)]
    remarks += understated_uncertainty(population)
    if growth.size < FEW_DRAWS:
        remarks.append(notes.TOO_FEW_DRAWS(draws=growth.size))
    return DrawnResults(columns, remarks, float(np.mean(growth <= (target or 1))))
