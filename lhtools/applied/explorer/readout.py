"""The results of a scenario as HTML: its verdict, warnings, required changes, chart and details."""

import re
from collections.abc import Sequence

import numpy as np

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.projection import Projection
from lhtools.applied.explorer import labels
from lhtools.applied.explorer.fragments import element, notice, paragraphs, table
from lhtools.applied.explorer.projection_chart import projection_chart
from lhtools.applied.explorer.scenario import Scenario
from lhtools.applied.notes.analysis import HIDDEN_SURVIVAL_RISES
from lhtools.applied.notes.note import Fix, Note, Topic, on_topics
from lhtools.applied.wording import plans, projections, verdicts
from lhtools.applied.wording.numbers import TOO_MANY_TO_SHOW, sentence
from lhtools.display import meaning, readable, symbol
from lhtools.errors import InputError

UNCHANGED, CHANGED = "No change", "With your change"
DISCONNECTED = (
    "The explorer is disconnected, because its server or kernel has stopped. The faded results "
    "are for the last settings that it received. Start it again, and open the address that it "
    "prints."
)
DETAILS = ("lambda1", "R0", "alpha", "Abar", "mu1", "En_m", "En_Sj", "En_Sa")


def _top_ranked_rate(assessment: Assessment) -> str:
    """Name the top-ranked rate, or else the control that must be set before there is one."""
    if "" in assessment.main.patterns:
        return verdicts.top_ranked_rate(assessment.main)
    if not assessment.population.census:
        return f"The elasticities depend on the census: set “{labels.CENSUS}”."
    return (
        f"For the elasticities of survival, set “{labels.FIRST_ADULT}” under “{labels.ADVANCED}”."
    )


def verdict(scenario: Scenario, distinction: str = "") -> str:
    """Return the population's name with any `distinction`, its trend and its top-ranked rate."""
    unchanged, changed = scenario.unchanged, scenario.changed
    unit, numbers = changed.population.unit, changed.main.numbers
    headline, further = verdicts.trends(changed)[0], [_top_ranked_rate(changed)]
    if scenario.has_change and changed.knows_trend:
        headline = verdicts.trend(numbers, unit, "With your change, the population")
        if unchanged.knows_trend:
            growth = verdicts.growth_in_words(unchanged.baseline.numbers["lambda1"], unit)
            further.insert(0, f"With no change, it {growth}.")
    lambda1 = f"λ₁ = {numbers['lambda1']:,.3f}" if changed.knows_trend else ""
    title = element("h2", changed.population.name) + element("span", distinction, "lh-row")
    title += element("span", lambda1)
    return (
        f'<div class="lh-title">{title}</div>'
        + element("p", headline, "lh-trend")
        + element("p", " ".join(further))
    )


def notes(scenario: Scenario, *topics: Topic) -> list[Note]:
    """Return the notes on these topics from the analysis and the projection, each once."""
    changed = scenario.changed
    every_note = changed.notes
    if changed.plans:  # the table of required changes is still on show, so its warnings apply
        every_note += [
            note for note in scenario.for_target.notes if note.kind is HIDDEN_SURVIVAL_RISES
        ]
    if not changed.population.is_minimal and isinstance(changed.projection, Projection):
        every_note += changed.projection.notes
    return on_topics(every_note, *topics)


def _in_words(note: Note, suggestions: Sequence[Fix]) -> str:
    """Return a note as a sentence that names controls, and no command-line option."""
    text = note.worded(lambda fix: labels.name_controls(fix, suggestions))
    return sentence(labels.without_flags(text))


def warning_strip(warnings: Sequence[Note], suggestions: Sequence[Fix], hint: str = "") -> str:
    """Return the warnings, each naming the control that settles it, and then any hint."""
    if not warnings:
        return element("p", f"No warnings. {hint}".strip(), "lh-hint lh-no-warning")
    title = "Warning:" if len(warnings) == 1 else f"{len(warnings)} warnings:"
    return notice(title, [*(_in_words(note, suggestions) for note in warnings), hint])


def impossible_setting(error: InputError) -> str:
    """Return the reason why the current settings have no result."""
    text = f"{labels.without_flags(str(error))}. The faded results are for the previous settings."
    return notice("These settings are not possible:", [text])


def _harvest_footnote(assessment: Assessment, has_count_columns: bool) -> str:
    """Say which females a harvest takes, and how to see it as a number of animals."""
    if not (explanation := plans.harvest_explanation(assessment)):
        return ""
    if assessment.projection_options.start_given:
        return element("p", explanation, "lh-hint")
    controls = f"“{labels.FEMALES}”"
    if has_count_columns:
        controls += f" or “{labels.COUNTS}”"
    return element("p", f"To see a harvest as a number of animals, set {controls}.", "lh-prompt")


def required_changes(scenario: Scenario, has_count_columns: bool) -> str:
    """Return the change in each rate that would meet the target, under a heading."""
    assessment = scenario.for_target
    if assessment.population.is_minimal:
        return ""
    condition = " (instead of your multipliers)" if scenario.changed.plans else ""
    if not plans.has_required_changes(assessment.main):
        subject = "the population" + (" without your multipliers" if condition else "")
        state = "is steady" if assessment.main.target == 1 else "already meets the target"
        return element("h2", "Required change") + element("p", f"None, because {subject} {state}.")
    heading = f"{plans.aim_in_words(assessment)}, change any one of these{condition}"
    header, rows = plans.required_changes(assessment)
    cells = [[labels.without_flags(cell) for cell in row] for row in rows]
    body = re.sub(r"[\d,]+ females", r"<b>\g<0></b>", table(header, cells))
    return element("h2", heading) + body + _harvest_footnote(assessment, has_count_columns)


def projection(scenario: Scenario) -> str:
    """Return the chart of the projection, or the reason why there is none."""
    if scenario.changed.population.is_minimal:
        return element("p", "A projection or a target needs fertility and juvenile survival too.")
    assessments = {UNCHANGED: scenario.unchanged}
    if scenario.has_change:
        assessments[CHANGED] = scenario.changed
    females = {}
    for name, assessment in assessments.items():
        if isinstance(outcome := assessment.projection, InputError):
            return element("p", f"There is no projection: {labels.without_flags(str(outcome))}.")
        females[name] = outcome.table["females_plan" if assessment.plans else "females"].to_numpy()
        times = outcome.table["year"].to_numpy()
    if not np.max(list(females.values())) < TOO_MANY_TO_SHOW:
        return element("p", projections.TOO_FAST)
    chart = projection_chart(times, females, scenario.changed.population.unit)
    return chart + element("p", projections.NO_DENSITY_DEPENDENCE, "lh-hint")


def _number(value: float) -> str:
    return f"{value:.4f}" if value < 10 else readable(value)


def details(scenario: Scenario, suggestions: Sequence[Fix]) -> str:
    """Return the table of demographic measures, followed by any advice and assumptions."""
    columns = {UNCHANGED: scenario.unchanged.baseline.numbers}
    if scenario.has_change:
        columns[CHANGED] = scenario.changed.main.numbers
    rows = [
        [
            f"{meaning(measure).capitalize()}, {symbol(measure)}",
            *(_number(numbers[measure]) for numbers in columns.values()),
        ]
        for measure in DETAILS
        if not np.isnan(scenario.changed.main.numbers[measure])
    ]
    remarks = [
        _in_words(note, suggestions) for note in notes(scenario, Topic.ADVICE, Topic.ASSUMED)
    ]
    remarks.insert(0, verdicts.ranking_by_matrix_sums(scenario.changed.main))
    if "" not in scenario.changed.main.patterns:
        remarks.insert(0, verdicts.top_ranked_rate(scenario.changed.main))
    return table(["Measure", *columns], rows) + paragraphs(remarks, "lh-hint")
