"""The COMADRE animal matrix database, saved by R as a plain list or as an S4 object."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lhtools.errors import InputError
from lhtools.io.options import MOST_UNPACKED_BYTES
from lhtools.models.matrix import ProjectionMatrix
from lhtools.models.populations import Populations

PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
R_MARKS = (b"RDX", b"RDA", b"X\n\0")


def unpack(data: bytes) -> bytes:
    """The content of a compressed file, measured first so that a huge one is never held."""
    opener = next((way for mark, way in PACKINGS.items() if data.startswith(mark)), None)
    if opener is None:
        return data
    try:
        with opener(io.BytesIO(data)) as stream:
            while stream.read(2**22):
                if stream.tell() > MOST_UNPACKED_BYTES:
                    raise InputError(
                        f"the file unpacks to more than {MOST_UNPACKED_BYTES // 2**20} MB: "
                        "save a part of it"
                    )
            stream.seek(0)
            return stream.read()
    except InputError:
        raise
    except Exception:  # each decompressor has its own errors
        raise InputError("the compressed file is damaged or cut short: fetch it again") from None


def _part(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, Mapping) else getattr(holder, name, None)


def _databases(data: bytes) -> list[tuple[pd.DataFrame, list[Any]]]:
    try:
        import rdata
    except ImportError:
        raise InputError("reading R data needs the rdata package: pip install rdata") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # of R classes that it does not know
            saved = data.startswith(b"RD")
            parsed = rdata.parser.parse_data(data, extension=".rda" if saved else ".rds")
            content = rdata.conversion.convert(parsed)
    except Exception as error:  # damaged data fails in many ways, deep in the library
        raise InputError(
            f"this is not readable R data ({type(error).__name__}): fetch or save it again"
        ) from None
    found = []
    for item in content.values() if saved else [content]:
        listed, slot = _part(item, "metadata"), _part(item, "data")
        if isinstance(listed, pd.DataFrame) and _part(item, "mat") is not None:
            matrices = _part(item, "mat")
            found.append(
                (listed, list(matrices.values() if isinstance(matrices, Mapping) else matrices))
            )
        elif isinstance(slot, pd.DataFrame) and "mat" in slot:
            found.append((slot, list(slot["mat"])))
    if not found or any(len(table) != len(matrices) for table, matrices in found):
        raise InputError("this R file holds no COMADRE database: write your table to CSV from R")
    return found


def _model(record: Any) -> ProjectionMatrix:
    a, sexual, clonal = (np.asarray(_part(record, f"mat{k}"), dtype=float) for k in "AFC")
    if np.isnan(a).any():
        raise InputError("the matrix has missing entries")
    if np.isnan(sexual).any():
        raise InputError("fertility is missing, or is not told apart from survival")
    return ProjectionMatrix(a, sexual + np.nan_to_num(clonal))


def read_comadre(data: bytes) -> tuple[Populations, list[str]]:
    """Every matrix, with a model or the reason that it has none."""
    entries: list[tuple[str, ProjectionMatrix | None, str]] = []
    identifiers = []
    for table, matrices in _databases(data):
        columns = ["SpeciesAccepted", "MatrixID", "ProjectionInterval", "AnnualPeriodicity"]
        facts = table.reindex(columns=columns).astype(object).itertuples(index=False)
        for row, ((species, number, *intervals), record) in enumerate(
            zip(facts, matrices, strict=True), 1
        ):
            name = "" if pd.isna(species) else str(species)
            identifiers.append(str(row if pd.isna(number) else number).removesuffix(".0"))
            step = next((str(s).removesuffix(".0") for s in intervals if not pd.isna(s)), "1")
            try:
                model = _model(record)
                model.solve()
            except (ValueError, TypeError, np.linalg.LinAlgError) as error:
                entries.append((name, None, " ".join(str(error).split())))
                continue
            entries.append((name, model, "" if step == "1" else f"a time step is {step} years"))
    populations = Populations.listed(entries)
    labels = populations.labels.assign(species=populations.labels["name"], matrix_id=identifiers)
    lines = [
        "taken as fertility: the entries of matF and matC",
        "matrix_id is MatrixID, or the row number where the database has none",
        f"{len(entries) - len(populations.models):,} matrices have a reason in place of a result",
    ]
    return replace(populations, labels=labels), lines
