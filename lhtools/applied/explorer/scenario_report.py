"""The report on a scenario, which has the screen's baseline and the screen's required changes."""

from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.options import UNNAMED_PLAN
from lhtools.applied.analysis.projection import Projection
from lhtools.applied.analysis.result_table import Results
from lhtools.applied.explorer import labels, readout
from lhtools.applied.explorer.scenario import Scenario
from lhtools.applied.notes.note import Topic
from lhtools.applied.population.populations import Populations
from lhtools.errors import InputError


@dataclass(frozen=True, eq=False)
class _ScenarioAssessment(Assessment):
    """The population as it was loaded, with all of the user's changes as one plan."""

    scenario: Scenario

    @property
    def for_required_changes(self) -> Assessment:
        return self.scenario.for_target

    @property
    def basis_of_required_changes(self) -> str:
        if not self.scenario.changed.plans:
            return "Each change is in addition to the plan."
        if self.scenario.edits:
            return "Each change starts from the plan's rates, and replaces its multipliers."
        return "Each change would replace the plan."

    @cached_property
    def projection(self) -> Projection | InputError:
        unchanged, changed = self.scenario.unchanged.projection, self.scenario.changed.projection
        if isinstance(unchanged, InputError):
            return unchanged
        if isinstance(changed, InputError) or not self.scenario.edits:
            return changed
        females = changed.table["females_plan" if self.scenario.changed.plans else "females"]
        # The animals that multipliers remove would be only part of the plan's effect.
        return Projection(unchanged.table.assign(females_plan=females), changed.notes, {}, {}, {})


def _assessment(scenario: Scenario) -> Assessment:
    """Return what the report presents. Minimal data have no projection, and so no baseline."""
    if not scenario.has_change or scenario.edited.is_minimal:
        return scenario.for_target
    unchanged, changed = scenario.unchanged, scenario.changed
    return _ScenarioAssessment(
        population=unchanged.population,
        options=replace(scenario.for_target.options, change=changed.options.change),
        baseline=unchanged.baseline,
        plans={UNNAMED_PLAN: replace(changed.main, edits=scenario.edits)},
        projection_options=unchanged.projection_options,
        scenario=scenario,
    )


def _remarks(scenario: Scenario) -> list[str]:
    """State each setting that the report's table of plans does not show."""
    options, s1 = scenario.changed.options, scenario.settings.first_year_survival
    remarks = list(scenario.edits) if scenario.edited.is_minimal else []
    if options.first_adult:
        remarks.append(f"Adulthood was set to begin at {options.first_adult}.")
    if options.census:
        remarks.append(f"The census was set to {labels.CENSUSES[options.census]}.")
    if s1 is not None:
        remarks.append(f"First-year survival was set to {s1:g}.")
    return remarks


def scenario_report(scenario: Scenario) -> str:
    """Return the report on a scenario, which states every change that the user made."""
    from lhtools.applied.report.page import report_page  # most visits make no report

    assessment, entry = _assessment(scenario), scenario.entry
    population = assessment.population
    populations = replace(Populations.of([population.name], [population]), step=population.step)
    source, reading = population.name, list[str]()
    if entry.file and not scenario.edits:  # a command can then repeat the analysis from the file
        source, reading = entry.file.name, list(entry.reading)
        read_options = replace(entry.read_options, s1=population.s1 or entry.read_options.s1)
        populations = replace(populations, reading_options=read_options.as_typed())
    can_project = not (population.is_minimal or isinstance(assessment.projection, InputError))
    return report_page(
        source,
        populations,
        reading,
        assessment.options,
        Results(pd.DataFrame(), {0: readout.notes(scenario, Topic.WARNING)}, {0: assessment}),
        outlook=assessment.projection_options if can_project else None,
        remarks=_remarks(scenario),
    )
