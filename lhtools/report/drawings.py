"""The pictures of one population in the report, each with its caption."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from lhtools import plots
from lhtools.analysis.by_age import elasticities_by_age
from lhtools.analysis.projection import Outlook, projected
from lhtools.errors import InputError
from lhtools.io.output import readable
from lhtools.models.changes import Change, written_out
from lhtools.models.life_table import LifeTable
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.vital_rates import VitalRates
from lhtools.report.markup import picture, tag

MOST_NODES = 8


def _labelled(entries: Any) -> dict[tuple[int, int], str]:
    return {(j, i): readable(entries[i, j], 3) for i, j in np.argwhere(entries).tolist()}


def _matrix_cycle(matrix: ProjectionMatrix) -> tuple[Any, ...]:
    """A large matrix is pooled into runs of classes, weighted by their stable numbers."""
    size = len(matrix.a)
    if size <= MOST_NODES:
        labels = [plots.legible(label, "") for label in matrix.labels] or [""] * size
        names = [textwrap.fill(label, 11) for label in labels]
        return (
            names,
            _labelled(matrix.survival),
            _labelled(matrix.fertility),
            "the matrix's entries",
        )
    young = matrix.juvenile_classes("pre")
    runs = [run for run in np.split(np.arange(size), sorted([1, young])) if run.size]
    member = np.array([np.isin(np.arange(size), run) for run in runs])
    weights = member * np.maximum(np.nan_to_num(matrix.w), 1e-300)
    weights /= weights.sum(axis=1, keepdims=True)
    pooled = (_labelled(member @ part @ weights.T) for part in (matrix.survival, matrix.fertility))
    names = [f"class {r[0] + 1}" + f" to {r[-1] + 1}" * (len(r) > 1) for r in runs]
    return names, *pooled, "the matrix's entries, pooled over each run of classes"


def _age_cycle(model: VitalRates | LifeTable, step: float) -> tuple[Any, ...]:
    alpha, meaning = model.solve().alpha, "survival and daughters for each female"
    if isinstance(model, VitalRates):
        first, young, adult, m, omega = model.s1, model.sj, model.sa, model.m, model.omega
    else:
        table, meaning = written_out(model), f"{meaning}, averaged over a stage's ages"
        omega = np.inf if table.open_survival else table.schedule.age[-1]
        years = np.diff(table.age, append=table.age[-1] + table.schedule.step)
        yearly, adults = table.survival ** (1 / years), (table.age >= alpha) & (table.age <= omega)

        def mean(values: Any, rows: Any) -> float:
            weights = table.stable_distribution * rows
            return values @ weights / weights.sum() if weights.any() else 0.0

        first, m = yearly[0], mean(table.mx, adults)
        young = mean(yearly, (table.age > 0) & (table.age < alpha)) or first
        adult = mean(yearly, adults & (table.age < omega))
    grown = f"adult\nfrom age {alpha * step:.3g}" + f" to {omega * step:.3g}" * bool(omega < np.inf)
    moves = {(0, 1): first, (1, 1): young * (alpha > 2), (1, 2): young, (2, 2): adult}
    names = ["newborn", "juvenile", grown]
    if alpha <= 1:
        moves, names = {(0, 1): first, (1, 1): adult}, ["newborn", grown]
    survival = {ends: readable(value, 3) for ends, value in moves.items() if value}
    return names, survival, {(len(names) - 1, 0): readable(m, 3)}, meaning


def life_cycle(model: Any, step: float) -> str:
    is_matrix = isinstance(model, ProjectionMatrix)
    names, survival, births, meaning = (
        _matrix_cycle(model) if is_matrix else _age_cycle(model, step)
    )
    figure, (axes,) = plots.panels(size=(7.6, 2.5))
    plots.stage_graph(axes, names, survival, births)
    span = "a year" if step == 1 else f"{step:g} years"
    return picture(
        figure,
        "The stages of life, joined by arrows for survival and for births.",
        f"The life cycle. Red arrows above are births, and blue arrows are survival over {span}. "
        f"The numbers are {meaning}.",
    )


def by_age(model: Any, census: str | None, step: float) -> str:
    table = elasticities_by_age(model, census or "post")
    caption = "The percentage by which λ₁ rises when one rate at one age rises by 1 %."
    table["fertility"] /= step
    if isinstance(model, ProjectionMatrix):
        caption = caption.replace("at one age", "in one class") + (
            " Class 0 is the first year."
            if census == "pre"
            else " Each class's bar includes the survival inside its fertility, as after breeding."
        )
    else:
        table.index *= step
    figure, (axes,) = plots.panels(size=(7.6, 2.6))
    plots.elasticity_bars(axes, table)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    return picture(figure, "Elasticities of survival and fertility, by age or class.", caption)


def future(model: Any, plan: Sequence[Change], census: str | None, step: float, years: int) -> str:
    try:
        table = projected(model, plan, census, step, Outlook(years=years))
    except InputError as error:
        return tag("p", f"The plan's projection cannot be drawn: {error}.")
    if not (table.to_numpy() < 1e12).all():
        return tag("p", "The population grows too fast for a projection to mean anything.")
    figure, (axes,) = plots.panels(size=(7.6, 2.6))
    plots.projection_lines(axes, table)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    last = table.iloc[-1]
    return picture(
        figure,
        "The number of females in each coming year, with and without the plan.",
        f"After {last['year']:g} years, 100 females in today's stable mix of ages become "
        f"{last['females_plan']:,.0f} under the plan, and {last['females']:,.0f} without it.",
    )
