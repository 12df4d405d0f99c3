"""The life cycle of a population as a few stages, joined by arrows for survival and births."""

from typing import NamedTuple

import numpy as np

from lhtools import plots
from lhtools.applied.population.plans import AgeRange
from lhtools.applied.population.populations import Population
from lhtools.applied.report.parts import Chart, KeyEntry, Panel, Picture
from lhtools.applied.report.rates_used import name_of_step
from lhtools.display import readable
from lhtools.models.checks import Array
from lhtools.models.matrix import ProjectionMatrix

MOST_STAGES = 8
LABEL_HEIGHT = 0.13  # inches above the arrow from one stage to the next
TINY = 1e-300  # keeps a weighted mean defined in a stage that almost no animal reaches


class LifeCycleDiagram(NamedTuple):
    """Stages and their transitions, each from the stage of its column to the stage of its row."""

    names: list[str]
    survival: Array
    births: Array
    explanation: str


def _of_matrix(matrix: ProjectionMatrix) -> LifeCycleDiagram:
    """Return a matrix's own classes, or pool those of a large matrix by the stable distribution."""
    size = len(matrix.a)
    if size <= MOST_STAGES:
        explanation = "The numbers are the elements of the matrix."
        return LifeCycleDiagram(
            list(matrix.labels or [""] * size), matrix.survival, matrix.fertility, explanation
        )
    boundaries = sorted([1, matrix.juvenile_classes("pre")])
    groups = [group for group in np.split(np.arange(size), boundaries) if group.size]
    members = np.array([np.isin(np.arange(size), group) for group in groups])
    weights = members * np.maximum(np.nan_to_num(matrix.w), TINY)
    weights /= weights.sum(axis=1, keepdims=True)
    survival, births = (members @ part @ weights.T for part in (matrix.survival, matrix.fertility))
    explanation = "The classes of the matrix are pooled, weighted by the stable distribution."
    return LifeCycleDiagram(
        [matrix.name_classes(group) for group in groups], survival, births, explanation
    )


def _of_ages(population: Population) -> LifeCycleDiagram:
    """Pool ages into stages. The survivors of a stage's final time step move on to the next."""
    classes = population.classes(every_age=True)
    alpha = float(np.squeeze(classes.adult_from))
    stages = {
        "newborn": AgeRange(0, min(alpha, 1)),
        "juvenile": AgeRange(1, alpha),
        f"adult, from age {alpha * population.step:.3g}": AgeRange(alpha),
    }
    if 0 < len(classes.stages) <= MOST_STAGES:
        stages = dict(classes.stages)
    stages = {name: ages for name, ages in stages.items() if ages.end > ages.first}
    stable = np.maximum(classes.stable(), TINY)
    survival, births = np.zeros((2, len(stages), len(stages)))
    for stage, ages in enumerate(stages.values()):
        females = stable * classes.covered("survival", ages)
        total = females.sum() or 1
        births[0, stage] = females @ classes.fertility / total
        surviving = float(females @ classes.survival / total)
        moving_on = 0.0
        if stage + 1 < len(stages):
            final_step = AgeRange(max(ages.first, ages.end - 1), ages.end)
            in_final_step = stable * classes.covered("survival", final_step)
            moving_on = float(in_final_step @ classes.survival / total)
            survival[stage + 1, stage] = moving_on
        if ages.end - ages.first > 1:
            survival[stage, stage] = max(surviving - moving_on, 0)
    explanation = "Rates are averaged over the ages in a stage, by the stable age distribution."
    if not classes.survival[-1]:
        explanation += " The last stage includes the females at the last age, who do not survive."
    return LifeCycleDiagram(list(stages), survival, births, explanation)


def life_cycle_of(population: Population) -> LifeCycleDiagram:
    """Return the life cycle of a population that has both survival and fertility."""
    model = population.model
    return _of_matrix(model) if isinstance(model, ProjectionMatrix) else _of_ages(population)


def _arrows(transitions: Array) -> dict[tuple[int, int], str]:
    """Label each transition that occurs, by its first and its second stage."""
    return {
        (start, end): readable(transitions[end, start], 2 if transitions[end, start] < 0.1 else 3)
        for end, start in np.argwhere(transitions).tolist()
    }


def _picture(cycle: LifeCycleDiagram, inches_per_stage: float) -> Picture:
    """Draw the stages as numbered circles, in a figure that is just large enough."""
    figure, (axes,) = plots.panels()
    plots.stage_graph(axes, [""] * len(cycle.names), _arrows(cycle.survival), _arrows(cycle.births))
    for label in axes.texts:  # in a small figure, these labels would otherwise hide their arrows
        if 0 < label.get_position()[1] < LABEL_HEIGHT / inches_per_stage:
            label.set_y(LABEL_HEIGHT / inches_per_stage)
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom + 0.25, top)  # the names are in the key, and need no room here
    figure.set_layout_engine("none")
    axes.set_position((0, 0, 1, 1))
    figure.set_size_inches(inches_per_stage * np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1))
    return Picture.of(figure)


def life_cycle_chart(population: Population) -> Chart:
    """Chart the life cycle with no change."""
    cycle = life_cycle_of(population)
    size = len(cycle.names)
    wide, narrow = (
        _picture(cycle, min(1.3, 8.6 / size)),
        _picture(cycle, np.clip(3.6 / size, 0.6, 1.3)),
    )
    step = name_of_step(population)
    caption = (
        "The life cycle. Arrows above the stages are births per female. The other arrows are the "
        f"probabilities of surviving one {step} and either staying in a stage or moving to "
        "another. Together, a stage's loop and its onward arrows give its survival. "
        f"{cycle.explanation}"
    )
    key = [KeyEntry(name, number) for number, name in enumerate(cycle.names, 1) if name]
    description = "The stages of life, joined by arrows for survival and for births."
    return Chart([Panel(wide, description, narrow=narrow)], caption, key)
