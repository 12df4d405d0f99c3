"""The five functions that users call. Each reads a source and returns a table of results."""

from collections.abc import Mapping, Sequence

import pandas as pd

from lhtools.applied.analysis.census import apply_options
from lhtools.applied.analysis.contributions import contributions
from lhtools.applied.analysis.elasticities_by_class import elasticities_by_class
from lhtools.applied.analysis.options import (
    AnalysisOptions,
    ProjectionOptions,
    StartingNumbers,
    Texts,
    check_variation,
)
from lhtools.applied.analysis.projection import project_populations
from lhtools.applied.analysis.result_table import results_of
from lhtools.applied.analysis.stochastic_growth import draw_scores, stochastic_results
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.notes.grouping import grouped
from lhtools.applied.notes.note import Topic, texts_on
from lhtools.applied.population.populations import Population, Populations
from lhtools.applied.sources import Source, read_source
from lhtools.applied.terminal.layout import print_to_stderr
from lhtools.errors import InputError
from lhtools.models.checks import check_count


def _print_warnings(table: pd.DataFrame, quiet: bool) -> pd.DataFrame:
    """Print a table's warnings, unless `quiet`, and return the table."""
    if not quiet:
        print_to_stderr("Warning: ", table.attrs["warnings"])
    return table


def _exactly(
    count: int, sources: Sequence[Populations], options: AnalysisOptions, rule: str, fix: str
) -> list[Population]:
    """Return the populations of some sources, or refuse if there are not exactly `count`."""
    total = sum(len(source.rate_rows) + len(source.listed) for source in sources)
    if total != count:
        raise InputError(f"{rule}, not {total:,}: {fix}")
    return [apply_options(each, options) for source in sources for _, each in source.each()]


def comparison_table(
    sources: Sequence[Source], options: AnalysisOptions, reading: Mapping[str, object], quiet: bool
) -> pd.DataFrame:
    """Read and compare two populations, and attach the warnings and notes to the table."""
    if options.skip_invalid:
        reading = {**reading, "skip_invalid": True}
    sheets, readings = ReadOptions.of(reading).sheets, [reading] * len(sources)
    if len(sources) == len(sheets) == 2:
        readings = [{**reading, "sheet": sheet} for sheet in sheets]
    loaded = [read_source(*each, quiet).populations for each in zip(sources, readings, strict=True)]
    rule = "a comparison needs exactly two populations"
    first, second = _exactly(
        2, loaded, options, rule, "give one file with two, or two with one each"
    )
    table, notes = contributions(first, second, options.seed)
    own = grouped([first.name, second.name], {0: first.notes, 1: second.notes}, Topic.WARNING)
    table.attrs["warnings"] = own + texts_on(notes, Topic.WARNING)
    table.attrs["notes"] = texts_on(notes, *Topic)
    return table


def projection_table(
    populations: Populations, options: AnalysisOptions, projection: ProjectionOptions
) -> pd.DataFrame:
    """Project populations that have been read, and attach the warnings and notes to the table."""
    table, notes = project_populations(populations, options, projection)
    names = populations.labels["name"].array
    table.attrs["warnings"] = grouped(names, notes, Topic.WARNING)
    table.attrs["notes"] = grouped(names, notes, Topic.ADVICE, Topic.ASSUMED)
    return table


def analyze(
    source: Source,
    *,
    census: str | None = None,
    first_adult: str | float | None = None,
    change: Texts | None = None,
    plans: Mapping[str, Texts] | None = None,
    target_lambda: float | None = None,
    ages: str | int | None = None,
    draws: int | None = None,
    seed: int = 0,
    skip_invalid: bool = False,
    quiet: bool = False,
    **reading: object,
) -> pd.DataFrame:
    """Calculate the growth rate, generation times and elasticities of each population.

    Parameters
    ----------
    source : path, pandas.DataFrame or model
        A file or a table of constant rates, life tables, stages or matrices, as the manual's page
        on input formats describes. A model is a `VitalRates`, `ConstantF`, `LifeTable` or
        `ProjectionMatrix`. A DataFrame's index of text names its populations, and a square
        DataFrame with the same labels on its rows and columns is a matrix.
    census : {"pre", "post"}, optional
        Whether a matrix counts animals just before or just after breeding. The elasticities of a
        stage matrix usually depend on it. For any source, it adds the matrix-element sums.
    first_adult : str or float, optional
        Where adulthood begins: an age in years, a stage's name, or a matrix's class counting from
        1. For an age in a Leslie matrix, write "age 3". By default it begins with the first births.
    change : str or list of str, optional
        One plan, such as ``["survival:1-6=0.9", "fertility=1.2"]``. Each change multiplies a rate
        by a number of 0 or more, at every age or at the ages named. A multiplier on survival
        applies to a whole year. The results are those under the plan.
    plans : dict, optional
        Several plans by name, such as ``{"cull": ["survival:2-=0.9"]}``. Each gets its own row.
    target_lambda : float, optional
        A growth rate above 0. It adds the multiplier on each rate that would give this λ₁.
    ages : str or int, optional
        Ages, classes or a stage, such as "1-6", "7-" or "subadults". It adds the multiplier on
        their survival that would meet the target. For a stage that is named "3", write "stage 3".
    draws : int, optional
        The number of times to draw the rates from columns such as ``Sa_sd``, from 2 to 1,000,000.
        It adds 95 % intervals.
    seed : int
        The seed of the random draws, 0 or more.
    skip_invalid : bool
        Skip any population that cannot be analysed. Its row has a note in place of results.
    quiet : bool
        Print neither how the file was read nor the warnings.
    **reading
        The command's options for reading a file, such as ``sheet="Data"``, ``step=5``, ``s1=0.5``
        or ``columns={"mx": "eggs"}``. The others are `range`, `encoding`, `decimal`, `survival`,
        `survival_per`, `fertility_per`, `age_classes`, `classes_from`, `first_entry`,
        `fertility_rows` and `blank_is_zero`. A model uses only `step`, and a matrix also `s1`.

    Returns
    -------
    pandas.DataFrame
        A row for each population, or for each of its plans. Times are in years, unless ``note``
        names another unit.

        ``alpha``, ``Abar``, ``mu1``, ``T``
            The age at first reproduction, and the three generation times Ā, μ₁ and T. For a stage
            matrix, or with `first_adult`, ``alpha`` is an effective age: Ā times ``E_Sj``.
        ``lambda1``, ``r``, ``R0``
            The population growth rate λ₁, ln λ₁, and the net reproductive rate.
        ``E_m``, ``E_Sj``, ``E_Sa``
            The elasticities of fertility, juvenile survival and adult survival (Mollet 2005,
            eq. A2.7). ``En_m``, ``En_Sj`` and ``En_Sa`` are normalised to sum to 1 (eq. A2.9).
        ``E_alpha``, ``E_omega``
            The elasticities of the first and last ages of reproduction. Only constant rates have
            them.
        ``note``, ``warning``
            Everything that a reader should know about the row, and the warnings alone.
        ``Eb_m``, ``Eb_Sj``, ``Eb_Sa``
            With `census`, the matrix-element sums (eqs. A2.20 and A2.21).
        ``damping_ratio``
            For a matrix, λ₁ divided by the modulus of the second eigenvalue. With `step`, it is
            converted to one year.
        ``lambda1_before``
            With a plan, λ₁ without it.
        ``factor_m``, ``factor_Sj``, ``factor_Sa``, ``factor_ages``
            With a target, the required multipliers. NaN means that there is none.
        ``…_lo``, ``…_hi``, ``…_out_of_reach``, ``P_…_largest``, ``P_decline``
            With `draws`, the ends of each interval, and the fractions of draws that have no
            multiplier, in which each rate has the largest elasticity, and in which λ₁ is below 1.

        ``attrs["reading"]`` says how the file was read, and ``attrs["warnings"]`` lists the
        warnings.

    Raises
    ------
    InputError
        If the source or an option cannot be used. The message names the cause and the fix.

    Examples
    --------
    A population with α = 2, ω = 3, a survival of 0.5 and 2 daughters a year needs a third more
    fertility to be steady:

    >>> import lhtools as lh
    >>> rates = lh.VitalRates(alpha=2, omega=3, sj=0.5, sa=0.5, m=2)
    >>> print(lh.analyze(rates, target_lambda=1)["factor_m"][0].round(4))
    1.3333
    """
    options = AnalysisOptions(
        census=census,
        first_adult=first_adult,
        change=change,
        plans=plans,
        target_lambda=target_lambda,
        ages=ages,
        draws=draws,
        seed=seed,
        skip_invalid=skip_invalid,
    )
    loaded = read_source(source, reading, quiet, options)
    results = results_of(loaded.populations, options).table
    results.attrs["reading"] = loaded.lines
    return _print_warnings(results, quiet)


def compare(
    first: Source,
    second: Source | None = None,
    *,
    census: str | None = None,
    seed: int = 0,
    quiet: bool = False,
    **reading: object,
) -> pd.DataFrame:
    """Divide the difference in λ₁ between two populations among their vital rates.

    This is a life table response experiment. A rate's contribution is its effect, averaged over
    every order in which the rates could be changed from the first population's to the second's.

    Parameters
    ----------
    first, second : path, pandas.DataFrame or model
        One source with two populations, or two sources with one each. With two sources and two
        sheets, the first sheet belongs to the first source.
    census : {"pre", "post"}, optional
        With "post", the survival inside a matrix's fertility entries is counted as survival.
    seed : int
        The seed for sampling the orders, which is needed if more than 17 rates differ.
    quiet, **reading
        As for `analyze`.

    Returns
    -------
    pandas.DataFrame
        The columns ``rate`` and ``contribution``. The contributions sum to the second λ₁ minus the
        first. ``attrs`` has the two ``names`` and their ``lambda1``, the ``unit`` of time,
        ``warnings`` and ``notes``, and for life tables the totals over ages, ``by_rate``.

    Examples
    --------
    >>> import lhtools as lh
    >>> before = lh.VitalRates(alpha=1, omega=1, sj=0.5, sa=0.5, m=2)
    >>> table = lh.compare(before, before.replace(m=3))
    >>> print(table.set_index("rate")["contribution"]["m"].round(6))
    0.5
    """
    sources = [first] if second is None else [first, second]
    table = comparison_table(sources, AnalysisOptions(census=census, seed=seed), reading, quiet)
    return _print_warnings(table, quiet)


def project(
    source: Source,
    years: int = 20,
    *,
    start: StartingNumbers = 100,
    count: str = "all",
    change: Texts | None = None,
    plans: Mapping[str, Texts] | None = None,
    census: str | None = None,
    first_adult: str | float | None = None,
    draws: int | None = None,
    variation: float = 0,
    demographic: bool = False,
    threshold: float | None = None,
    replicates: int = 1000,
    seed: int = 0,
    skip_invalid: bool = False,
    quiet: bool = False,
    **reading: object,
) -> pd.DataFrame:
    """Project the number of females year by year, with no change and under each plan.

    The projection assumes that there is no density dependence.

    Parameters
    ----------
    source : path, pandas.DataFrame or model
        As for `analyze`. Ages must be whole time steps.
    years : int
        How far to project, from 1 to 1,000 years.
    start : float, list, dict or str
        The females in year 0: a total, which is divided according to the stable distribution; a
        list by age from 0 or by class; counts by name, such as ``{"subadults": 200, "adults":
        70}``; or the header of a column of counts in the file.
    count : {"all", "adults"}
        Which females to count. A total for `start` counts the same ones.
    change, plans, census, first_adult
        As for `analyze`. All plans start from the same females and get the same random years.
    draws : int, optional
        Add parameter uncertainty: this many runs, each with its own rates, drawn from columns such
        as ``Sa_sd``.
    variation : float
        Add environmental stochasticity, from 0 to below 1, as in `stochastic_elasticities`.
    demographic : bool
        Add demographic stochasticity: binomial survival and Poisson births.
    threshold : float, optional
        A number of females above 0. It adds the probability of having fallen below that number.
    replicates : int
        The number of runs, from 2 to 100,000, unless `draws` sets it.
    seed, skip_invalid, quiet, **reading
        As for `analyze`.

    Returns
    -------
    pandas.DataFrame
        The columns ``name``, ``year`` and ``females``. With several runs, ``females`` is their
        median, and ``females_lo`` and ``females_hi`` include 95 % of them. ``P_below`` is the risk
        for a `threshold`. Each plan has the same columns, ending in ``_plan`` or in its name. A
        named plan also has ``removed_…`` and ``spared_…``, the females that it removed or spared
        in that year.

        There is no column of warnings: they are in ``attrs["warnings"]``. ``attrs["notes"]`` says
        which sources of risk are included. ``attrs["totals"]`` lists, for each population, the
        median over the runs of all the females removed or spared.

    Examples
    --------
    >>> import lhtools as lh
    >>> annual = lh.VitalRates(alpha=1, omega=1, sj=0.5, sa=0.5, m=4)
    >>> lh.project(annual, 2, start=10)["females"].round().tolist()
    [10.0, 20.0, 40.0]
    """
    options = AnalysisOptions(
        census=census,
        first_adult=first_adult,
        change=change,
        plans=plans,
        draws=draws,
        seed=seed,
        skip_invalid=skip_invalid,
    )
    projection = ProjectionOptions(
        years=years,
        start=start,
        count=count,
        variation=variation,
        demographic=demographic,
        threshold=threshold,
        replicates=replicates,
    )
    populations = read_source(source, reading, quiet, options, projection).populations
    return _print_warnings(projection_table(populations, options, projection), quiet)


def elasticities_by_age(
    model: Source, census: str | None = None, *, quiet: bool = False, **reading: object
) -> pd.DataFrame:
    """Calculate the elasticity of λ₁ to survival and to fertility at each age, stage or class.

    Parameters
    ----------
    model : path, pandas.DataFrame or model
        A source with one population, as for `analyze`.
    census : {"pre", "post"}, optional
        The census of a matrix, which is required for one.
    quiet, **reading
        As for `analyze`.

    Returns
    -------
    pandas.DataFrame
        The columns ``survival`` and ``fertility``, indexed by age, by stage or by class from 1.
        With a pre-breeding census, class 0 is the first year. Survival at an age lasts until the
        next row's age. The elasticities of survival sum to 1, and those of fertility to 1/Ā
        (Mollet 2005, eq. A2.7). The last age includes all older ages. A matrix with labels also has
        them in a column ``label``. ``attrs["unit"]`` is the unit of the ages.

    Examples
    --------
    >>> import lhtools as lh
    >>> rates = lh.VitalRates(alpha=2, omega=3, sj=0.5, sa=0.5, m=2)
    >>> print(lh.elasticities_by_age(rates)["survival"].sum().round(6))
    1.0
    """
    rule, fix = "elasticities by age are for one population", "pick it, as in rates[0]"
    (population,) = _exactly(
        1,
        [read_source(model, reading, quiet).populations],
        AnalysisOptions(census=census),
        rule,
        fix,
    )
    table = elasticities_by_class(population)
    table.attrs["unit"] = population.unit
    table.attrs["warnings"] = texts_on(population.notes, Topic.WARNING)
    return _print_warnings(table, quiet)


def stochastic_elasticities(
    rates: Source,
    variation: float,
    *,
    years: int = 1000,
    replicates: int = 8,
    burn_in: int = 100,
    seed: int = 0,
    census: str | None = None,
    first_adult: str | float | None = None,
    quiet: bool = False,
    **reading: object,
) -> pd.DataFrame:
    """Simulate the stochastic growth rate and its elasticities (Tuljapurkar 1990).

    Each elasticity is for the same proportional change in a rate in every year.

    Parameters
    ----------
    rates : path, pandas.DataFrame or model
        As for `analyze`. Ages must be whole time steps.
    variation : float
        The size of the year-to-year variation, from 0 to below 1. It is the coefficient of
        variation of fertility. For a survival S, the standard deviation is this fraction of the
        largest possible one, √(S·(1 − S)).
    years : int
        The number of years that are averaged in each run, 1 or more.
    replicates : int
        The number of runs, 2 or more. They give the standard errors.
    burn_in : int
        The number of extra years at each end of a run, which are simulated but not averaged. It
        is 0 or more.
    seed : int
        The seed of the random years, 0 or more, which all populations share.
    census, first_adult, quiet, **reading
        As for `analyze`. A matrix requires its census.

    Returns
    -------
    pandas.DataFrame
        A row for each population, in the order of the source and without its name. It has
        ``log_lambda_s``, the log of the annual stochastic growth rate, and the elasticities under
        the same names as in `analyze`. Each has its Monte Carlo standard error in a column that
        ends in ``_se``.
    """
    check_variation(variation)
    check_count("years", years, 1)
    check_count("replicates", replicates, 2)
    check_count("burn_in", burn_in, 0)
    options = AnalysisOptions(census=census, first_adult=first_adult, seed=seed)
    populations = read_source(rates, reading, quiet).populations
    scores = draw_scores(years + 2 * burn_in, replicates, seed)
    table, notes = stochastic_results(
        populations, options, variation, scores, range(burn_in, burn_in + years)
    )
    table.attrs["warnings"] = grouped(populations.labels["name"].array, notes, Topic.WARNING)
    return _print_warnings(table, quiet)
