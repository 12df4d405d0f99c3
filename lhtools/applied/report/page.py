"""Collecting the content of a report, and filling in its template."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from lhtools import __version__
from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import Detail
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.projection import Projection, notes_on_deviations
from lhtools.applied.analysis.result_table import PATTERN_COLUMNS, Results, results_of
from lhtools.applied.notes.grouping import grouped
from lhtools.applied.notes.note import Note, Topic, on_topics, quoted
from lhtools.applied.population.populations import Populations
from lhtools.applied.report import overview
from lhtools.applied.report.comparison import comparison_of
from lhtools.applied.report.details import Details, details_of
from lhtools.applied.report.elasticity_charts import triangle_chart
from lhtools.applied.report.options_used import options_used
from lhtools.applied.report.parts import Chart, Table, names_a_flag, sentences, split_at_flags
from lhtools.applied.report.rates_used import rates_used
from lhtools.applied.report.scenarios import scenarios_of
from lhtools.applied.report.summary import Summary, summary_of
from lhtools.errors import InputError
from lhtools.models.pattern import ElasticityPattern
from lhtools.plots.style import our_style

MOST_IN_DETAIL = 6  # with more populations than this, they share one table
MOST_NOTES = 40
# How a report can be recognised from its first lines. Only early versions lack the first mark.
MARKS = ('<meta name="generator" content="lhtools">', "<title>Which rate matters most? ")


class Chapter(NamedTuple):
    """Everything that the report shows about one population."""

    name: str
    summary: Summary
    details: Details
    rates: Table


def check_replaceable(out: Path) -> None:
    """Refuse to overwrite a file that is not a report, since it may be somebody's work."""
    if out.is_file() and out.stat().st_size:
        with out.open(errors="replace") as page:
            start = page.read(600)
        if not any(mark in start for mark in MARKS):
            raise InputError(
                f"{out} exists, and is no report: delete it, or give --out another name"
            )


def report_results(
    populations: Populations,
    options: AnalysisOptions,
    projection_options: ProjectionOptions | None = None,
) -> Results:
    """Calculate what a report presents: an assessment of each population, if they are few."""
    if len(populations) <= MOST_IN_DETAIL:
        return results_of(populations, options, Detail.FULL, projection_options)
    if projection_options:
        raise InputError(
            f"a report projects at most {MOST_IN_DETAIL} populations: use lhtools project"
        )
    return results_of(populations, options)


def _triangle_of_few(assessments: Sequence[Assessment]) -> Chart | None:
    """Place each population in the triangle, with no change and under each plan."""
    names, patterns = [], []
    for assessment in assessments:
        for scenario in scenarios_of(assessment):
            for census, pattern in scenario.evaluation.patterns.items():
                parts = [
                    assessment.population.name
                    if len(assessments) > 1 or not assessment.plans
                    else "",
                    scenario.label if assessment.plans else "",
                    f"{census}-breeding census" if census else "",
                ]
                names.append(", ".join(filter(None, parts)) or "This population")
                patterns.append(pattern.normalized())
    return triangle_chart(names, ElasticityPattern(*np.transpose(patterns))) if names else None


def _triangle_of_many(table: pd.DataFrame) -> Chart | None:
    """Place each row of the results in the triangle."""
    known = table.dropna(subset=PATTERN_COLUMNS)
    names = known["name"] + ", " + known["plan"] if "plan" in known else known["name"]
    return (
        triangle_chart(names.tolist(), ElasticityPattern.from_table(known)) if len(known) else None
    )


def _notes(names: Sequence[str], notes: Mapping[int, Sequence[Note]], *topics: Topic) -> list[str]:
    """Return the notes on some topics as sentences, with the populations that each is about."""
    lines = grouped(names, notes, *topics)
    if topics == (Topic.FAULT,):
        lines = [f"there is no result{' for' if len(names) > 1 else ':'} {line}" for line in lines]
    if len(lines) > MOST_NOTES:
        lines[MOST_NOTES:] = [f"lhtools analyze gives {len(lines) - MOST_NOTES:,} more notes"]
    return sentences(lines)


def _names(populations: Populations) -> list[str]:
    """Name each of a few populations. One on its own needs no made-up name, such as "row 2"."""
    names = list(populations.labels["name"])
    if len(names) == 1:
        return ["" if re.fullmatch(r"row \d+", names[0]) else names[0]]
    return [name or f"Population {row + 1}" for row, name in enumerate(names)]


def _content_for_few(
    populations: Populations,
    options: AnalysisOptions,
    results: Results,
    outlook: ProjectionOptions | None,
) -> dict[str, Any]:
    """Return the content of a report that presents each population in turn."""
    is_single, names = len(populations) == 1, _names(populations)
    notes = {row: list(results.notes.get(row, [])) for row in range(len(names))}
    assessments, chapters = {}, []
    for row, assessment in results.assessments.items():
        assessment = replace(assessment, population=replace(assessment.population, name=names[row]))
        assessments[row] = assessment
        notes[row] = assessment.notes + on_topics(notes[row], Topic.WARNING)
        projection = assessment.projection if outlook or assessment.plans else None
        if isinstance(projection, InputError) and outlook and is_single:
            raise projection
        if isinstance(projection, Projection):
            notes[row] += projection.notes + notes_on_deviations(populations, options)
        projected = projection if isinstance(projection, Projection) else None
        summary = summary_of(assessment, projected, notes[row], is_single)
        if isinstance(projection, InputError):
            summary.warnings.extend(sentences([f"there is no projection: {projection}"]))
        chapters.append(
            Chapter(names[row], summary, details_of(assessment), rates_used(assessment.population))
        )
    solved = list(assessments.values())
    comparison = comparison_of(*solved) if len(solved) == 2 else None
    results = results._replace(assessments=assessments)
    assumptions = _notes(names, notes, Topic.ASSUMED, Topic.NO_TREND)
    with_flags = list(filter(names_a_flag, assumptions + _notes(names, notes, Topic.ADVICE)))
    return {
        "overview": overview.overview_of_few(results) if solved and not is_single else None,
        "warnings": _notes(names, notes, Topic.FAULT),
        "chapters": chapters,
        "comparison": comparison,
        "triangle": _triangle_of_few(solved),
        "matrix_sums": None,
        "assumptions": [line for line in assumptions if line not in with_flags],
        "notes": with_flags
        + _notes(names, notes, Topic.REMARK)
        + sentences(comparison.remarks if comparison else []),
    }


def _content_for_many(
    populations: Populations, options: AnalysisOptions, results: Results
) -> dict[str, Any]:
    """Return the content of a report that presents all the populations in one table."""
    names, table = populations.labels["name"].array, results.table
    warnings = _notes(names, results.notes, Topic.WARNING)
    if faulty := sum(bool(on_topics(notes, Topic.FAULT)) for notes in results.notes.values()):
        count = f"{faulty:,} of the {len(names):,} populations"
        warnings.insert(0, f"There is no result for {count}; the notes at the end say why.")
    return {
        "overview": overview.overview_of_many(populations, options, results),
        "warnings": warnings,
        "chapters": [],
        "comparison": None,
        "triangle": _triangle_of_many(table),
        "matrix_sums": overview.matrix_sums_of_many(table) if populations.step == 1 else None,
        "assumptions": _notes(names, results.notes, Topic.ASSUMED, Topic.NO_TREND),
        "notes": _notes(names, results.notes, Topic.FAULT, Topic.ADVICE, Topic.REMARK),
    }


def _keep_percent_with_number(value: object) -> object:
    """Stop a line from breaking between a number and its percent sign."""
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return str(value).replace(" %", "\N{NO-BREAK SPACE}%") if is_text else value


_TEMPLATES = Environment(
    loader=PackageLoader("lhtools.applied.report"),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_keep_percent_with_number,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["split_at_flags"] = split_at_flags


@our_style()
def report_page(
    name: str,
    populations: Populations,
    reading: Sequence[str],
    asked: AnalysisOptions,
    results: pd.DataFrame | Results | None = None,
    *,
    outlook: ProjectionOptions | None = None,
    title: str | None = None,
    remarks: Sequence[str] = (),
) -> str:
    """Write a report as one web page, which contains its pictures and has no script.

    Parameters
    ----------
    name : str
        The name of the source, such as a file's name.
    populations : Populations
        The populations to report on. Up to six are presented one by one.
    reading : sequence of str
        The lines that say how the source was read. It is empty if no file was read.
    asked : AnalysisOptions
        The plans, the target and the other options of the analysis.
    results : Results or pandas.DataFrame, optional
        The result of `report_results` for the same arguments, which saves calculating it again.
        A DataFrame is accepted, but lacks what the report needs and is not used.
    outlook : ProjectionOptions, optional
        The options of a projection. Without them, there is a projection only if there is a plan.
    title : str, optional
        The heading of the page. The default names the population or the source.
    remarks : sequence of str, optional
        Sentences to show beside the verdict, such as the edits made in the explorer.

    Returns
    -------
    str
        The page as HTML.

    Raises
    ------
    InputError
        If `outlook` is given for more than six populations, or for a single population that
        cannot be projected.
    """
    is_many = len(populations) > MOST_IN_DETAIL
    if not (isinstance(results, Results) and (not outlook if is_many else results.assessments)):
        results = report_results(populations, asked, outlook)
    if is_many:
        content = _content_for_many(populations, asked, results)
    else:
        content = _content_for_few(populations, asked, results, outlook)
    subject = _names(populations)[0] if len(populations) == 1 else ""
    today = date.today()
    return _TEMPLATES.get_template("report.html").render(
        content,
        title=title or f"Population assessment: {subject or name}".removesuffix(": "),
        source=name,
        date=f"{today.day} {today:%B %Y}",
        version=__version__,
        remarks=remarks,
        step=populations.step,
        reading=reading,
        command=f"lhtools report {quoted(name)}" if reading else "",
        options=[*populations.reading_options, *options_used(asked, outlook, title)],
    )
