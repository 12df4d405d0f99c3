"""The scenarios that a report compares: the population with no change, and under each plan."""

from typing import NamedTuple

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import Evaluation
from lhtools.applied.analysis.options import UNNAMED_PLAN
from lhtools.applied.analysis.projection import column_suffix

NO_CHANGE = "No change"


class Scenario(NamedTuple):
    """A population with no change, or under one plan."""

    label: str  # as it appears in a table or a key
    phrase: str  # as it appears in a sentence
    evaluation: Evaluation
    suffix: str  # the ending of its columns in a projection

    @property
    def lambda1(self) -> float:
        """The population growth rate in this scenario."""
        return self.evaluation.numbers["lambda1"]


def scenarios_of(assessment: Assessment) -> list[Scenario]:
    """Return the scenario with no change, followed by one for each plan."""
    scenarios = [Scenario(NO_CHANGE, "no change", assessment.baseline, "")]
    for name, evaluation in assessment.plans.items():
        label, phrase = name, f"“{name}”"
        if name == UNNAMED_PLAN:
            label, phrase = "With the plan", "the plan"
        elif name.strip().casefold() == NO_CHANGE.casefold():  # it must not pass for the baseline
            label, phrase = f"The plan {phrase}", f"the plan {phrase}"
        scenarios.append(Scenario(label, phrase, evaluation, column_suffix(name)))
    return scenarios
