"""The options of a report as they are typed at the command line, so that it can be reproduced."""

from collections.abc import Iterator, Mapping

import numpy as np

from lhtools.applied.analysis.options import (
    UNNAMED_PLAN,
    AnalysisOptions,
    ProjectionOptions,
    StartingNumbers,
)
from lhtools.applied.notes.note import Option


def _typed(value: object) -> str:
    return np.format_float_positional(value, trim="-") if isinstance(value, float) else str(value)


def _typed_start(start: StartingNumbers) -> str:
    if isinstance(start, Mapping):
        return ",".join(f"{name}={_typed(count)}" for name, count in start.items())
    return ",".join(map(_typed, np.ravel(start).tolist()))


def _settings(options: AnalysisOptions, projection: ProjectionOptions | None) -> dict[str, object]:
    """Return each option's value by its flag. An option that had no effect is None or False."""
    settings: dict[str, object] = {
        "--census": options.census,
        "--first-adult": options.first_adult,
        "--target-lambda": options.target_lambda,
        "--ages": options.ages,
        "--draws": options.draws,
        "--skip-invalid": options.skip_invalid,
    }
    is_stochastic = projection and (projection.variation or projection.demographic)
    if projection:
        start = _typed_start(projection.start)
        settings |= {
            "--start": start if projection.start_given or start != "100" else None,
            "--years": projection.years,
            "--count": projection.count if projection.count != "all" else None,
            "--variation": projection.variation or None,
            "--demographic": projection.demographic,
            "--threshold": projection.threshold,
            "--replicates": projection.replicates if is_stochastic and not options.draws else None,
        }
    return settings | {
        "--seed": options.seed if options.draws or is_stochastic or options.seed else None
    }


def options_used(
    options: AnalysisOptions, projection: ProjectionOptions | None, title: str | None
) -> Iterator[str]:
    """Yield each option with its value, quoted for a shell."""
    for name, plan in options.parsed_plans.items():
        for change in plan:
            flag = "--change" if name == UNNAMED_PLAN else str(Option("--plan", name))
            yield str(Option(flag, str(change)))
    for flag, value in (_settings(options, projection) | {"--title": title or None}).items():
        if value is True:
            yield flag
        elif value is not None and value is not False:
            yield str(Option(flag, _typed(value)))
