"""From whatever the user passed in, a model, a DataFrame or a file, to named populations."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions
from lhtools.applied.io.formats.source import load
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.io.reader import LoadedSource, read_bytes, read_frame, read_model
from lhtools.applied.population.populations import Model
from lhtools.applied.terminal.layout import print_to_stderr
from lhtools.errors import InputError

Source: TypeAlias = Model | pd.DataFrame | str | os.PathLike[str]


def read_source(
    source: Source,
    reading: Mapping[str, object],
    quiet: bool,
    options: AnalysisOptions | None = None,
    projection: ProjectionOptions | None = None,
) -> LoadedSource:
    """Read a source, including any standard deviations or counts that the options need."""
    how = ReadOptions.of(reading)
    if options:
        how = replace(how, spread=options.draws is not None, skip_invalid=options.skip_invalid)
    if projection and projection.start_header:
        how = replace(how, columns={**how.columns, "start": projection.start_header})
    if isinstance(source, Model):
        return read_model(source, how)
    if isinstance(source, pd.DataFrame):
        return read_frame(source, how)
    if not isinstance(source, str | os.PathLike):
        name, library = type(source).__name__, type(source).__module__.partition(".")[0]
        if hasattr(source, "to_pandas"):
            raise InputError(
                f"cannot analyze a {library} {name}: convert it to a pandas DataFrame with "
                ".to_pandas()"
            )
        raise InputError(
            f"cannot analyze a {name}: give a path, a pandas DataFrame or a model, such as "
            "ProjectionMatrix(array)"
        )
    data, name = load(source)
    loaded = read_bytes(data, name, how, quiet)
    if not quiet:
        print_to_stderr("", loaded.account(name).split("\n"))
    return loaded
