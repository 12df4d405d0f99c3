"""What the report says, and in what order: the answer, what it rests on, then the detail."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lhtools import __version__, plots
from lhtools.analysis import advice
from lhtools.analysis.results import BIASED_COLUMNS, PATTERN_COLUMNS, Questions, tabulate
from lhtools.io.output import readable
from lhtools.models.changes import parse_plan
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.minimal import MinimalData
from lhtools.models.pattern import RATE_NAMES, ElasticityPattern
from lhtools.models.populations import Populations
from lhtools.models.vital_rates import VitalRates
from lhtools.report import drawings
from lhtools.report.markup import bullets, document, picture, section, table, tag

FEW, MOST_ROWS = 6, 300
STEADY = 0.9995  # a slower decline rounds to none
QUANTITIES = {
    "lambda1_before": "Growth factor without the plan",
    "lambda1": "Growth factor, λ₁",
    "R0": "Daughters in a lifetime, R₀",
    "alpha": "Age at first reproduction, α",
    "Abar": "Mean age of mothers, Ā",
    "E_m": "Elasticity of fertility",
    "E_Sj": "Elasticity of juvenile survival",
    "E_Sa": "Elasticity of adult survival",
    "En_m": "Share of fertility",
    "En_Sj": "Share of juvenile survival",
    "En_Sa": "Share of adult survival",
    "factor_m": "Factor needed on fertility",
    "factor_Sj": "Factor needed on juvenile survival",
    "factor_Sa": "Factor needed on adult survival",
    "factor_ages": "Factor needed on survival at the chosen ages",
}
LIMITS = (
    "An elasticity is the percentage by which the yearly growth factor λ₁ rises when one rate "
    "rises by 1 %; a share is an elasticity over the sum of the three. They say where a gain does "
    "most, not whether it is possible or what it costs. The model counts females only, and its "
    "rates never change: it leaves out crowding (density dependence), migration and bad years."
)
PER_YEAR = (
    "A step of this model lasts {:g} years. Elasticities, factors and plans all refer to survival "
    "over a whole year, and not over one step."
)
NOT_YEARS = (
    "Not every population here is timed in years. Where a note says so, read “{}” for “year” in "
    "the tables and pictures."
)
EARLY = (
    "This animal breeds before the end of one step, and the model gives her a whole step's young "
    "at that age. If she breeds several times a year, give rates for a shorter step, with --step."
)
Row = Mapping[Any, Any]


def _notes(row: Row) -> list[str]:
    return [note for note in row["note"].split("; ") if note and not note.startswith("E_alpha")]


def _plan_in_words(asked: Questions, populations: Populations) -> str:
    by_class = any(isinstance(model, ProjectionMatrix) for model in populations.models.values())
    where = " in class " if by_class else " at age "
    parts = [
        f"{change.rate}{where * bool(change.ages)}{change.ages} by {change.factor:g}".replace(
            "- ", " and over "
        )
        for change in parse_plan(asked.change)
    ]
    return tag("p", f"The plan multiplies {', and '.join(parts)}." * bool(parts))


def _leader(one: pd.DataFrame, model: Any, asked: Questions) -> str:
    """The rate that matters most; under each census, if a matrix leaves that open."""
    if one["alpha"].notna().all() or asked.census or asked.change:
        return advice.verdict(one)
    text = "The figures depend on when the animals were counted, which the file does not say."
    for census, when in (("post", "after"), ("pre", "before")):
        solved = model.solve(census, asked.first_adult)
        if not np.isnan(solved.alpha):
            words = advice.advice(solved.elasticities)
            text += f" If it was just {when} breeding, {words[0].lower()}{words[1:]}"
    return text


def _answer(one: pd.DataFrame, aimed: Any, model: Any, asked: Questions) -> str:
    row, target = one.to_dict("records")[0], asked.target_lambda
    if np.isnan(row["lambda1"]):
        return tag("p", f"There is no answer: {row['note']}.")
    text = tag("p", advice.trend(row)) + tag("p", _leader(one, model, asked))
    if (target or row["lambda1"] < STEADY) and not isinstance(model, MinimalData):
        text += tag("p", advice.remedy(aimed, target or 1))
    text += tag("p", EARLY * bool(isinstance(model, VitalRates) and model.alpha < 1))
    for note in _notes(row):
        if note.startswith(("at that target", "for that target", "the rates do not give")):
            text += tag("p", f"{note[0].upper()}{note[1:]}.")
    return text


def _answer_for_many(aimed: pd.DataFrame, target: float) -> str:
    growth = aimed["lambda1"][~aimed["note"].str.contains("λ₁ = 1 was assumed")].dropna()
    falling = (growth < STEADY).sum()
    text = f"Of the {len(growth):,} populations with a known trend, {falling:,} decline"
    if "lambda1_before" in aimed:
        text += f" under the plan, and {(aimed['lambda1_before'] < STEADY).sum():,} without it"
    text = tag("p", f"{text}." * bool(len(growth))) + tag("p", advice.verdict(aimed))
    if "factor_m" in aimed and (short := aimed[aimed["lambda1"] < STEADY * target]).size:
        least = short[["factor_m", "factor_Sj", "factor_Sa"]].min(axis=1).dropna()
        if len(least):
            text += tag(
                "p",
                f"One rate alone can lift {len(least):,} of the {len(short):,} that fall short to "
                f"λ₁ = {target:g}. The median rise needed is {100 * (least.median() - 1):,.1f} %.",
            )
    return text


def _numbers(row: Row) -> str:
    banded = row.get("lambda1_lo", np.nan) < row.get("lambda1_hi", np.nan)
    rows = []
    for column, label in QUANTITIES.items():
        if not np.isnan(row.get(column, np.nan)):
            ends = [readable(row[end]) for end in (f"{column}_lo", f"{column}_hi") if end in row]
            rows.append([label, row[column], *[" to ".join(ends)] * banded])
    return table(["Quantity", "Value", *["95 % interval"] * banded], rows)


def _detail(row: Row, model: Any, asked: Questions, step: float) -> str:
    if np.isnan(row["lambda1"]):
        return ""
    text = _numbers(row) + bullets(["; ".join(_notes(row))])
    if isinstance(model, MinimalData):
        return text
    plan = parse_plan(asked.change)
    text += tag("p", "The next two pictures show the population without the plan." * bool(plan))
    text += drawings.life_cycle(model, step) + drawings.by_age(model, asked.census, step)
    years = int(np.clip(10 * np.ceil(row["Abar"] / 5), 20, 100))
    return text + (drawings.future(model, plan, asked.census, step, years) if plan else "")


def _overview(aimed: pd.DataFrame) -> str:
    headers = {"name": "Population", "lambda1_before": "λ₁ before", "lambda1": "λ₁"}
    headers |= {"lambda1_lo": "from", "lambda1_hi": "to", "alpha": "α", "Abar": "Ā"}
    headers |= {"En_m": "Share m", "En_Sj": "Share Sj", "En_Sa": "Share Sa"}
    headers |= {f"factor_{rate}": f"Factor {rate}" for rate in ("m", "Sj", "Sa", "ages")}
    shown = aimed.head(MOST_ROWS)
    columns = [name for name in headers if name in shown and shown[name].notna().any()]
    text = "m is fertility, Sj juvenile survival and Sa adult survival. A factor multiplies one "
    text += "rate to reach the target, by default λ₁ = 1. A dash means that none was found."
    if len(aimed) > MOST_ROWS:
        text += f" These are the first {MOST_ROWS} of {len(aimed):,}; lhtools analyze gives all."
    owners: dict[str, list[str]] = {}
    for row in shown.to_dict("records"):
        if notes := [note for note in _notes(row) if not note.startswith("no factor_")]:
            owners.setdefault("; ".join(notes), []).append(row["name"])
    return (
        tag("p", text)
        + table([headers[name] for name in columns], shown[columns].itertuples(index=False))
        + bullets(f"{', '.join(names)}: {note}" for note, names in owners.items())
    )


def _triangle(results: pd.DataFrame) -> str:
    placed = results.dropna(subset=PATTERN_COLUMNS)
    if placed.empty:
        return ""
    shown = placed.iloc[:: 1 + len(placed) // 20_000]
    return picture(
        plots.among_others(ElasticityPattern.from_table(shown), shown["name"].tolist()),
        "The elasticity triangle, with these populations as stars among 240 others.",
        "Stars mark these populations among the 240 of Mollet (2005). The nearer a point is to a "
        "corner, the more that rate matters. Above the dashed line, adult survival leads.",
    )


def _plain_sums(populations: Populations, asked: Questions) -> str:
    rows = []
    for census in [asked.census] if asked.census else ["post", "pre"]:
        again = replace(asked, census=census, target_lambda=None, ages=None, draws=None)
        results = tabulate(populations, **vars(again) | {"skip_invalid": True})
        for row in results.dropna(subset=BIASED_COLUMNS).head(MOST_ROWS).to_dict("records"):
            sums = [f"{abs(row[b]):.2f} ({row['En' + b[2:]]:.2f})" for b in BIASED_COLUMNS]
            rows.append([f"{row['name']}: plain sums, {census}-breeding", *sums])
    text = (
        "Many studies add up the elasticities of a matrix's entries, which leaves out the survival "
        "inside its fertility entries. These are the shares that they would give, with the "
        "vital rates' own in brackets."
    )
    return (tag("p", text) + table(["", *RATE_NAMES], rows)) * bool(rows)


def report_page(
    name: str,
    populations: Populations,
    reading: Sequence[str],
    asked: Questions,
    results: pd.DataFrame,
) -> str:
    """The page, with its pictures inside it and no script or outside address."""
    aimed, few = results, len(results) <= FEW
    if not asked.target_lambda and len(populations.models) <= MOST_ROWS:  # each takes a search
        aimed = tabulate(populations, **vars(replace(asked, target_lambda=1, draws=None)))
        aimed = results.assign(**aimed.filter(like="factor_"))
    answer, details = _plan_in_words(asked, populations), ""
    if populations.step != 1:
        answer += tag("p", PER_YEAR.format(populations.step))
    elif units := set(map(advice.time_unit, results["note"].unique())) - {"year"}:
        answer += tag("p", NOT_YEARS.format(" or ".join(sorted(units))))
    if few:
        models = dict(populations.each())
        for place, row in enumerate(results.to_dict("records")):
            title = row["name"] or f"Population {place + 1}"
            words = _answer(results.iloc[[place]], aimed.iloc[place], models.get(place), asked)
            answer += f'<div class="answer">{tag("h3", title) * (len(results) > 1)}{words}</div>\n'
            details += section(title, _detail(row, models.get(place), asked, populations.step))
    else:
        answer += f'<div class="answer">{_answer_for_many(aimed, asked.target_lambda or 1)}</div>\n'
    notes = {note for text in results["note"].unique() for note in text.split("; ")}
    notes -= {part for line in reading for part in line.split("; ")}
    guesses = sorted(note for note in notes if "assumed" in note or "taken as" in note)
    how = section("How the file was read", bullets([*reading, *guesses[:20]]))
    assumed = any(word in how for word in ("assumed", "taken as", "was read as", "no S1 column"))
    body = section("The answer", answer) + how * assumed + details
    body += section("Among other animals", _triangle(results))
    body += "" if few else section("Each population", _overview(aimed))
    if (few or asked.census) and populations.step == 1:  # the sums are per step, not per year
        body += section("Why a published analysis may disagree", _plain_sums(populations, asked))
    body += how * (not assumed) + section("What the numbers mean", tag("p", LIMITS))
    return document(f"Which rate matters most? {name}", body + tag("p", f"lhtools {__version__}"))
