"""The chart of a projection: one panel for a few scenarios, or a small panel for each of many."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from lhtools import plots
from lhtools.applied.analysis.assessment import Assessment
from lhtools.applied.analysis.projection import Projection
from lhtools.applied.report.parts import Chart, KeyEntry, Panel, Picture
from lhtools.applied.report.scenarios import scenarios_of
from lhtools.applied.wording.numbers import TOO_MANY_TO_SHOW
from lhtools.applied.wording.projections import NO_DENSITY_DEPENDENCE
from lhtools.display import readable

MOST_PLANS_IN_ONE_PANEL = 2
WIDEST_LINEAR_RANGE = 10  # the ratio of the top of the chart to the peak of the lowest line
WIDE, NARROW, SMALL = (8.6, 2.7), (3.6, 2.5), (2.0, 1.9)  # inches
Line = tuple[str, KeyEntry]  # a column of the projection, and how it is drawn


def can_be_drawn(projection: Projection) -> bool:
    """Return whether the numbers stay small enough to mean anything."""
    return bool((projection.table.filter(like="females") < TOO_MANY_TO_SHOW).all(axis=None))


def _needs_log_scale(table: pd.DataFrame) -> bool:
    """Return whether one scenario grows so large that it would flatten another's line."""
    peaks = table.filter(like="females").max()
    is_line = [not (name.endswith(("_lo", "_hi")) and name[:-3] in table) for name in peaks.index]
    return sum(is_line) > 1 and peaks.max() > WIDEST_LINEAR_RANGE * max(peaks[is_line].min(), 1)


def _draw_line(axes: Axes, table: pd.DataFrame, line: Line, with_band: bool = True) -> None:
    """Draw the number of females in one scenario, with its interval if it has one."""
    column, look = line
    axes.plot(table["year"], table[column], color=look.color, linestyle=look.line, linewidth=1.8)
    if with_band and f"{column}_lo" in table:
        band = table[f"{column}_lo"], table[f"{column}_hi"]
        axes.fill_between(table["year"], *band, color=look.color, alpha=0.16, linewidth=0)


def _picture(
    assessment: Assessment,
    table: pd.DataFrame,
    lines: Sequence[Line],
    size: tuple[float, float],
    reference: Line | None = None,
) -> Picture:
    """Draw some scenarios, on a vertical scale that is the same for all of them."""
    options, unit = assessment.projection_options, assessment.population.unit
    figure, (axes,) = plots.panels(size=size)
    if reference:
        _draw_line(axes, table, reference, with_band=False)
    for line in lines:
        _draw_line(axes, table, line)
    if options.threshold:
        axes.axhline(options.threshold, color=plots.INK, linewidth=1, linestyle="dotted")
    highest = max(table.filter(like="females").to_numpy().max(), options.threshold or 0, 1)
    axes.set(xlim=(0, table["year"].iloc[-1]), ylim=(0, 1.05 * highest))
    axes.set_xlabel(f"{unit.capitalize()}s from now")
    axes.set_ylabel("Adult females" if options.count == "adults" else "Females")
    for axis in (axes.xaxis, axes.yaxis):
        ticks = 4 if size == SMALL else 6
        axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    if _needs_log_scale(table):
        lowest = min(table.filter(like="females").to_numpy().min(), options.threshold or np.inf)
        axes.set_ylim(10 ** np.floor(np.log10(max(lowest, 1))), 1.3 * highest)
        axes.set_yscale("log")
        is_narrow = highest < 300 * axes.get_ylim()[0]
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,)))
        axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(axis="y", color="#e8e8e8", linewidth=0.6)
    axes.set_axisbelow(True)
    return Picture.of(figure)


def projection_chart(assessment: Assessment, projection: Projection) -> Chart:
    """Chart the number of females with no change and under each plan."""
    table, threshold = projection.table, assessment.projection_options.threshold
    baseline, *plans = scenarios_of(assessment)
    look = KeyEntry(baseline.label, color=plots.MUTED, line="dashed")
    unchanged = ("females", look if plans else KeyEntry(baseline.label, color=plots.COLORS[0]))
    lines = [unchanged]
    for number, plan in enumerate(plans):
        color = plots.COLORS[number % len(plots.COLORS)]
        lines.append((f"females{plan.suffix}", KeyEntry(plan.label, color=color)))

    if len(plans) <= MOST_PLANS_IN_ONE_PANEL:
        wide, narrow = (_picture(assessment, table, lines, size) for size in (WIDE, NARROW))
        panels = [Panel(wide, "The projected number of females over time.", narrow=narrow)]
        key = [look for _, look in lines] if plans else []
    else:
        panels = [
            Panel(
                _picture(assessment, table, [line], SMALL, reference=unchanged),
                f"The projected number of females over time: {line[1].label}.",
                title=line[1].label,
            )
            for line in lines
        ]
        key = [unchanged[1]]
    if threshold:
        key.append(KeyEntry(f"Threshold of {readable(threshold)}", color=plots.INK, line="dotted"))
    caption = "The projected number of females."
    if _needs_log_scale(table):
        caption = "The projected number of females, on a logarithmic scale."
    if "females_lo" in table:
        caption += (
            " Each line is the median of the simulations, and its band includes 95 % of them."
        )
    return Chart(panels, f"{caption} {NO_DENSITY_DEPENDENCE}", key)
