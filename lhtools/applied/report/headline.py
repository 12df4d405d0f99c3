"""The verdict with which the report on one population opens."""

from collections.abc import Sequence

from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.evaluation import is_steady
from lhtools.applied.analysis.projection import Projection
from lhtools.applied.report.scenarios import Scenario, scenarios_of
from lhtools.applied.wording import verdicts
from lhtools.applied.wording.numbers import listed

MOST_WORDS_IN_NAMES = 20  # with longer names than this, the verdict only counts the plans
MOST_CHANCES_IN_A_SENTENCE = 2  # for more plans, their range is given, and the table has each
SIMILAR_GROWTH = 0.002  # a smaller difference in λ₁ is not called faster or slower
ABOUT_EVEN = 1 / 6  # a chance this close to a half is not called probable
CLEARLY_FEWER = 0.03  # as a fraction of the number with no change


def _direction(lambda1: float) -> str:
    """Return the verb for a population growth rate."""
    if is_steady(lambda1):
        return "be steady"
    return "grow" if lambda1 > 1 else "decline"


def _uncertain_direction(scenario: Scenario) -> str:
    """Return what the population would do, in words that are no surer than the draws."""
    chance = scenario.evaluation.numbers["P_decline"]
    if abs(chance - 0.5) < ABOUT_EVEN:
        return "be about as likely to decline as to grow"
    return "probably decline" if chance > 0.5 else "probably grow"


def _outcome(baseline: Scenario, plan: Scenario) -> str:
    """Say what the population would do under a plan, compared with no change."""
    before, after = baseline.lambda1, plan.lambda1
    if verdicts.is_uncertain(plan.evaluation.numbers):
        return _uncertain_direction(plan)
    direction = _direction(after)
    if verdicts.is_uncertain(baseline.evaluation.numbers):
        return direction
    if direction != _direction(before) or direction == "be steady":
        return direction
    if abs(after - before) < SIMILAR_GROWTH:
        return f"{direction} at about the same rate"
    return f"{direction} {'faster' if abs(after - 1) > abs(before - 1) else 'more slowly'}"


def _chances_of_decline(scenarios: Sequence[Scenario]) -> str:
    """Give the chance that the population declines with no change, and under the plans."""
    if "P_decline" not in scenarios[0].evaluation.numbers:
        return ""
    chances = [scenario.evaluation.numbers["P_decline"] for scenario in scenarios]
    unchanged, *planned = map(verdicts.chance_in_words, chances)
    if _names_fit(scenarios) and len(planned) <= MOST_CHANCES_IN_A_SENTENCE:
        pairs = zip(planned, scenarios[1:], strict=True)
        cases = [f"{chance} under {plan.phrase}" for chance, plan in pairs]
    else:
        low, high = map(verdicts.chance_in_words, (min(chances[1:]), max(chances[1:])))
        cases = [
            f"{low} under every plan" if low == high else f"from {low} to {high} under the plans"
        ]
    return f"The chance that it declines is {listed([f'{unchanged} with no change', *cases])}."


def _delayed_gains(assessment: Assessment, projection: Projection) -> str:
    """Name the plans that raise λ₁, but still leave fewer animals when the projection ends."""
    scenarios = scenarios_of(assessment)
    (baseline, *plans), last = scenarios, projection.table.iloc[-1]
    behind = [
        plan.phrase
        for plan in plans
        if plan.lambda1 > baseline.lambda1 - SIMILAR_GROWTH
        and last[f"females{plan.suffix}"] < (1 - CLEARLY_FEWER) * last["females"]
    ]
    if not behind:
        return ""
    which = " or ".join(behind) if _names_fit(scenarios) else f"{len(behind)} of those plans"
    counted = "adults" if assessment.projection_options.count == "adults" else "females"
    end = f"{assessment.population.unit} {last['year']:g}"
    return f"Even so, {end} has fewer {counted} under {which} than with no change."


def _names_fit(scenarios: Sequence[Scenario]) -> bool:
    """Return whether the names of the plans are short enough to quote in a sentence."""
    return sum(len(plan.phrase.split()) for plan in scenarios[1:]) <= MOST_WORDS_IN_NAMES


def _outcomes_of_plans(scenarios: Sequence[Scenario]) -> str:
    """Say what the population would do under the plans, from the highest λ₁ to the lowest."""
    baseline, *plans = scenarios
    by_outcome: dict[str, list[str]] = {}
    for plan in sorted(plans, key=lambda plan: -plan.lambda1):
        by_outcome.setdefault(_outcome(baseline, plan), []).append(plan.phrase)
    clauses = []
    for outcome, phrases in by_outcome.items():
        if len(phrases) == len(plans) > 1:
            clauses.append(f"{outcome} under {'either' if len(plans) == 2 else 'every'} plan")
        elif _names_fit(scenarios):
            clauses.append(f"{outcome} under {' or '.join(phrases)}")
        else:
            clauses.append(f"{outcome} under {len(phrases)} plan{'s' * (len(phrases) > 1)}")
    *others, last = clauses
    return f"{', '.join(others)}, and {last}" if others else last


def headline(assessment: Assessment, projection: Projection | None) -> tuple[str, str]:
    """Return the verdict and any caution. With plans, the numbers are left to the table."""
    if not (assessment.plans and assessment.knows_trend):
        return verdicts.trends(assessment)[0], ""
    scenarios = scenarios_of(assessment)
    verbs = {"grow": "grows", "decline": "declines", "be steady": "is steady"}
    now = verbs[_direction(scenarios[0].lambda1)]
    if verdicts.is_uncertain(scenarios[0].evaluation.numbers):
        now = "may grow or decline"
    outcomes = _outcomes_of_plans(scenarios)
    verdict = f"With no change, the population {now}. In the long run it would {outcomes}."
    cautions = [_chances_of_decline(scenarios)]
    if projection:
        cautions.insert(0, _delayed_gains(assessment, projection))
    return verdict, " ".join(filter(None, cautions))
