"""The charts of elasticities: by age or stage, and in the triangle among other species."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from lhtools import datasets, plots
from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.report.parts import Chart, KeyEntry, Panel, Picture
from lhtools.applied.wording.numbers import CENSUS_NAMES, capitalised
from lhtools.models.pattern import ElasticityPattern
from lhtools.models.vital_rates import VitalRates

WIDE, NARROW = (8.6, 2.5), (3.6, 2.5)  # inches
MOST_NAMED_CLASSES = 12
MOST_NUMBERED_STARS = 20
MOST_PLOTTED_POINTS = 20_000
FERTILITY_COLOR, _, SURVIVAL_COLOR = plots.RATE_COLORS


def _by_age(table: pd.DataFrame, unit: str, size: tuple[float, float]) -> Picture:
    """Draw the elasticities along an axis of ages or numbered classes."""
    figure, (axes,) = plots.panels(size=size)
    numbered = table[["survival", "fertility"]]
    if table.index.name == "stage":
        numbered = numbered.set_axis(pd.RangeIndex(1, len(table) + 1, name="class"))
    plots.elasticity_bars(axes, numbered)
    axes.set_xlabel(
        f"Age ({unit}s)" if table.index.name == "age" else str(table.index.name).title()
    )
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    figure.legend(loc="outside upper right", ncols=2)
    return Picture.of(figure)


def _by_name(table: pd.DataFrame, labels: Sequence[str], width: float) -> Picture:
    """Draw the elasticities as horizontal bars, which leaves room for the names of stages."""
    figure, (axes,) = plots.panels(size=(width, 1 + 0.3 * len(table)))
    rows = np.arange(len(table))
    axes.barh(rows - 0.19, table["survival"], 0.38, color=SURVIVAL_COLOR, label="survival")
    axes.barh(rows + 0.19, table["fertility"], 0.38, color=FERTILITY_COLOR, label="fertility")
    axes.set_yticks(rows, labels)
    axes.set_xlabel("Elasticity of λ₁")
    axes.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=2)
    return Picture.of(figure)


def by_class_chart(assessment: Assessment) -> Chart:
    """Chart the elasticities by age, stage or class, under each census that is possible."""
    panels, key, tables = [], [], assessment.elasticities_by_class
    for census, table in tables.items():
        noun = str(table.index.name)
        names = list(table.index if noun == "stage" else table.get("label", []))
        if 0 < len(names) <= MOST_NAMED_CLASSES:
            # A name that the font lacks gives way to its number, which a key explains.
            numbers = range(1, len(names) + 1) if noun == "stage" else table.index
            numbered = dict(zip(numbers, names, strict=True))
            labels = [plots.legible(name, str(number), 20) for number, name in numbered.items()]
            key = [
                KeyEntry(name, number)
                for (number, name), label in zip(numbered.items(), labels, strict=True)
                if label == str(number) != name
            ]
            wide, narrow = (_by_name(table, labels, width) for width in (6, NARROW[0]))
        else:
            unit = assessment.population.unit
            wide, narrow = (_by_age(table, unit, size) for size in (WIDE, NARROW))
        description = f"The elasticities of survival and fertility by {noun}."
        if len(tables) > 1:
            panels.append(Panel(narrow, description, capitalised(CENSUS_NAMES[census])))
        else:
            panels.append(Panel(wide, description, narrow=narrow))
    caption = f"The elasticity of λ₁ to survival and to fertility in each {noun}"
    caption = caption.replace("in each age", "at each age")
    caption += ", with no change." if assessment.plans else "."
    if noun == "class" and not names and table.index[0] == 0:
        caption += " Class 0 is the first year."
    return Chart(panels, caption, key)


def triangle_chart(names: Sequence[str], patterns: ElasticityPattern) -> Chart:
    """Place some normalised elasticities among those of the populations in Mollet's Appendix 1."""
    appendix = datasets.appendix1()
    others = VitalRates.from_table(appendix).solve().pattern
    figure, (triangle,) = plots.triangles([""], size=3.9, key_rows=0)
    triangle.ratio_contours()
    for group, look in plots.GROUPS.items():
        members = others.take(appendix["group"] == group)
        triangle.points(members, **look, markersize=3.5, alpha=0.45, label=f"{group}s")
    key = []
    if len(names) <= MOST_NUMBERED_STARS:
        triangle.stars(patterns)
        key = [KeyEntry(name, number) for number, name in enumerate(names, 1)]
    else:
        shown = patterns.take(np.arange(0, len(names), 1 + len(names) // MOST_PLOTTED_POINTS))
        triangle.points(shown, color=plots.INK, marker="*", markersize=6, markeredgewidth=0)
    figure.legend(loc="lower center", ncols=4, columnspacing=0.8, handletextpad=0, markerscale=1.6)
    caption = (
        f"The elasticity triangle. Stars mark the results of this report among the {len(appendix)} "
        "populations of Mollet (2005). The nearer a point lies to a corner, the larger the "
        "elasticity of that rate. For juvenile survival, follow the grid down and to the left, to "
        "the scale on the base. Above the dashed line, adult survival has the largest elasticity."
    )
    description = "A triangle whose corners are fertility, juvenile survival and adult survival."
    return Chart([Panel(Picture.of(figure, enlargement=1.25), description)], caption, key)
