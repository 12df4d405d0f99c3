"""The text of each command: a verdict, and then the tables and notes that support it."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.projection import column_suffixes
from lhtools.applied.analysis.result_table import Results
from lhtools.applied.notes.grouping import grouped
from lhtools.applied.notes.note import Topic, texts_on
from lhtools.applied.population.populations import Populations
from lhtools.applied.terminal.layout import TABLE_WIDTH, aligned, paragraphs
from lhtools.applied.wording import plans, projections, verdicts
from lhtools.applied.wording.numbers import TOO_MANY_TO_SHOW, percent, sentence, with_interval
from lhtools.display import meaning, readable

NOTE_TOPICS: tuple[Topic, ...] = (
    Topic.FAULT,
    Topic.ASSUMED,
    Topic.NO_TREND,
    Topic.ADVICE,
    Topic.REMARK,
)
NOT_IN_TABLE = ("name", "plan", "note", "warning", "species")


class Text(NamedTuple):
    """A command's answer in two parts, so that any warnings can go between them."""

    verdict: str
    detail: str


def _five_digits(value: float) -> str:
    return "–" if np.isnan(value) else f"{value:#.5g}".rstrip(".")


def _cells(table: pd.DataFrame, write: Callable[[float], str]) -> dict[str, list[str]]:
    """Write each column that has any value, with each interval in the same cell as its value."""
    cells = {}
    for name, values in table.items():
        name = str(name)
        belongs_to_another = any(
            name.endswith(end) and name.removesuffix(end) in table
            for end in ("_lo", "_hi", "_out_of_reach")
        )
        if name in NOT_IN_TABLE or belongs_to_another or values.isna().all():
            continue
        if f"{name}_lo" in table:
            intervals = zip(table[f"{name}_lo"], table[f"{name}_hi"], strict=True)
            pairs = zip(values, intervals, strict=True)
            cells[name] = [with_interval(value, interval, write) for value, interval in pairs]
        elif name.startswith("P_") and values.dtype.kind == "f":  # a fraction of the draws
            cells[name] = ["–" if np.isnan(value) else percent(value) for value in values]
        else:
            cells[name] = [value if isinstance(value, str) else write(value) for value in values]
        for row, missed in enumerate(table.get(f"{name}_out_of_reach", [])):
            if missed > 0:
                cells[name][row] += f"; none in {percent(missed)} of draws"
    return cells


def _required_changes(assessment: Assessment, width: int | None) -> str:
    """List the changes that would each meet the target, with what they mean in practice."""
    header, rows = plans.required_changes(assessment)
    introduction = f"{plans.aim_in_words(assessment)}, change any one of these rates"
    if header[1].endswith("interval)"):
        introduction += " (with 95 % intervals)"
    in_practice = [row.pop() if header[-1] == "In practice" else "" for row in rows]
    shown = [["", *header[1 : len(rows[0])]]] * (len(rows[0]) > 2) + rows
    lines = aligned(list(zip(*shown, strict=True)), [], width).splitlines()
    text = paragraphs([f"{introduction}:"], width)
    for line, practice in zip(lines, [""] * (len(shown) - len(rows)) + in_practice, strict=True):
        text += paragraphs([line], width, "  ")
        if practice:
            wrapped = paragraphs([f"that is, {practice}"], width and width - 6)
            text += "".join(f"      {part}\n" for part in wrapped.splitlines())
    return text + paragraphs([plans.harvest_explanation(assessment)], width)


def _of_one_population(assessment: Assessment, results: Results, width: int | None) -> Text:
    main, table = assessment.main, results.table
    verdict = [
        assessment.population.name,
        *verdicts.trends(assessment),
        verdicts.top_ranked_rate(main),
        verdicts.ranking_by_matrix_sums(main),
    ]
    cells, topics = _cells(table, _five_digits), NOTE_TOPICS
    required = ""
    if plans.has_required_changes(main):
        required = _required_changes(assessment, width) + "\n"
    if main.required and "plan" not in table:  # the multipliers are not given a second time
        cells = {name: cell for name, cell in cells.items() if not name.startswith("factor_")}
    else:
        topics += (Topic.REQUIRED, Topic.MISSING)
    headers = list(
        table.get("plan", ["Value (95 % interval)" if "lambda1_lo" in table else "Value"])
    )
    labels = [["Quantity", *(meaning(name) or name for name in cells)], ["Column", *cells]]
    columns = [
        [header, *(cell[row] for cell in cells.values())] for row, header in enumerate(headers)
    ]
    notes = paragraphs(texts_on(results.notes.get(0, []), *topics), width, "Note: ")
    if "–" in cells.get("E_alpha", []):
        reason = "the elasticities of α and ω are not calculated if a plan changes only some ages"
        notes += paragraphs([reason], width, "Note: ")
    return Text(
        paragraphs(verdict, width),
        f"\n{required}{aligned(labels, columns, width, wrap=True)}{notes}",
    )


def _of_many_populations(populations: Populations, results: Results, width: int | None) -> Text:
    table, names = results.table, populations.labels["name"].array
    known = results.with_known_trend()
    verdict = [
        *verdicts.declines_by_plan(known),
        *verdicts.uncertain_trends_by_plan(known),
        *verdicts.top_ranked_rates_by_plan(table),
        *verdicts.rankings_by_matrix_sums(table),
    ]
    cells = _cells(table, _five_digits)
    labels = [[name, *table[name]] for name in ("name", "plan") if name in table]
    body = aligned(labels, [[name, *column] for name, column in cells.items()], width)
    key = "; ".join(f"{name}: {meaning(name)}" for name in cells if meaning(name))
    if "lambda1_lo" in table:
        key += ". Brackets give 95 % intervals"
    notes = grouped(names, results.notes, *NOTE_TOPICS, Topic.REQUIRED, Topic.MISSING)
    detail = (
        f"\n{body}\n{paragraphs([key], width or TABLE_WIDTH)}{paragraphs(notes, width, 'Note: ')}"
    )
    return Text(paragraphs(verdict, width), detail)


def of_results(populations: Populations, results: Results, width: int | None) -> Text:
    """Present an analysis: one population down the page, or many populations across it."""
    if len(populations) == 1 and results.assessments:
        return _of_one_population(results.assessments[0], results, width)
    return _of_many_populations(populations, results, width)


def _of_any_size(value: float) -> str:
    return f"{value:.3e}" if TOO_MANY_TO_SHOW <= value < np.inf else readable(value)


def _down_the_page(table: pd.DataFrame, width: int | None) -> str:
    """Lay out a table whose first column labels its rows."""
    first, *others = ([name, *column] for name, column in _cells(table, _of_any_size).items())
    return aligned([first], others, width)


def of_comparison(table: pd.DataFrame, width: int | None) -> Text:
    """Present the contributions to a difference in λ₁."""
    verdict = paragraphs([verdicts.largest_contribution(table)], width)
    return Text(verdict, f"\n{_down_the_page(table, width)}")


def _years_by_plan(years: pd.DataFrame, options: AnalysisOptions, width: int | None) -> str:
    """Lay out a projection as one table, or as a table for each plan if one would be too wide."""
    whole = _down_the_page(years, width)
    if "\n\n" not in whole:
        return whole
    tables = []
    for suffix in ["", *column_suffixes(options).values()]:
        own = [f"females{suffix}{end}" for end in ("", "_lo", "_hi")]
        own += [f"{measure}{suffix}" for measure in ("P_below", "removed", "spared")]
        tables.append(_down_the_page(years.filter(["year", *own]), width))
    return "\n".join(tables)


def of_projections(
    table: pd.DataFrame, options: AnalysisOptions, projection: ProjectionOptions, width: int | None
) -> Text:
    """Present the outcome for each population, and then each one's years."""
    totals: Sequence[Mapping[str, float]] = table.attrs["totals"]
    verdict = detail = ""
    by_population = table.groupby((table["year"] == 0).cumsum())
    for (_, years), own_totals in zip(by_population, totals, strict=True):
        name = years["name"].iloc[0]
        verdict += paragraphs(
            [name, *projections.outcomes(years, own_totals, options, projection)], width
        )
        unused = [column for column in own_totals if column in years and not years[column].any()]
        detail += "\n" + paragraphs([name] * (len(totals) > 1), width)
        risks = {name: years[name].map(percent) for name in years if name.startswith("P_below")}
        detail += _years_by_plan(years.drop(columns=unused).assign(**risks), options, width)
    notes = [*map(sentence, table.attrs["notes"]), projections.NO_DENSITY_DEPENDENCE]
    if "females_lo" in table:
        notes.insert(0, "Each number is the median of the runs, and brackets include 95 % of them.")
    return Text(verdict, f"{detail}\n{paragraphs(notes, width)}")
