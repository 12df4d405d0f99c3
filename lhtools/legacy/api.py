"""The former home of the functions that ``lhtools`` exports, and of three of their helpers."""

from collections.abc import Mapping

from lhtools.applied import api
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.analysis.options import take_options as taken
from lhtools.applied.api import (
    analyze,
    compare,
    elasticities_by_age,
    project,
    stochastic_elasticities,
)
from lhtools.applied.io.reader import LoadedSource
from lhtools.applied.sources import Source, read_source
from lhtools.applied.terminal.layout import print_to_stderr as tell

__all__ = [
    "analyze",
    "compare",
    "elasticities_by_age",
    "project",
    "read",
    "stochastic_elasticities",
    "taken",
    "tell",
]


def read(
    source: Source,
    reading: Mapping[str, object],
    quiet: bool,
    asked: AnalysisOptions | bool | None = None,
    outlook: ProjectionOptions | None = None,
    *,
    spread: bool = False,
) -> LoadedSource:
    """Read a source. One release took `spread`, a request for its deviations, for `asked`."""
    if isinstance(asked, AnalysisOptions):
        return read_source(source, reading, quiet, asked, outlook)
    options = AnalysisOptions(draws=2, skip_invalid=bool(reading.get("skip_invalid")))
    return read_source(source, reading, quiet, options if asked or spread else None, outlook)


def __getattr__(name: str) -> object:
    """In one release, ``from lhtools import api`` gave the names of ``lhtools.applied.api``."""
    if name.startswith("_"):
        raise AttributeError(f"module 'lhtools.api' has no attribute {name!r}")
    return getattr(api, name)
