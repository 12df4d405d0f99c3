"""The populations that the explorer lists: the bundled ones, and those in an uploaded file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lhtools import datasets
from lhtools.applied.io.layouts.spellings import LIFE_TABLE, STAGES
from lhtools.applied.io.options import ReadOptions
from lhtools.applied.io.reader import LoadedSource, read_bytes
from lhtools.applied.notes.reading import TWO_AGES_GIVE_NO_GROWTH
from lhtools.applied.population.populations import Population
from lhtools.errors import InputError
from lhtools.models.minimal import MinimalData, TwoAges
from lhtools.models.vital_rates import VitalRates

MAX_POPULATIONS, MAX_MEGABYTES = 1000, 20
EXAMPLE_FILES = ("life_table.csv", "stage_table.csv", "stage_matrix.csv", "leslie_matrix.csv")
MINIMAL_EXAMPLES = [
    Population(model=MinimalData(5, 0.85, 1, float("inf")), name="Minimal data"),
    Population(model=TwoAges(5, 12), name="Two ages", notes=(TWO_AGES_GIVE_NO_GROWTH(),)),
]


class File(NamedTuple):
    """The name and contents of a file."""

    name: str
    data: bytes

    @property
    def is_too_large(self) -> bool:
        """Whether the file exceeds the explorer's limit."""
        return len(self.data) > MAX_MEGABYTES * 2**20


@dataclass(frozen=True, eq=False)
class ListedPopulation:
    """One entry in the explorer's list of populations.

    Attributes
    ----------
    label : str
        The text shown in the list.
    population : Population
        The population as it was read, before any change.
    group : str
        Its group in Mollet's Appendix 1, whose members the triangle shows for comparison.
    keywords : str
        Further words by which the search box finds it.
    file : File or None
        The file that it came from.
    read_options : ReadOptions
        The options with which that file was read.
    count_headers : sequence of str
        The headers of that file's columns that could give the number of females today.
    reading : sequence of str
        The lines that say how that file was read.
    """

    label: str
    population: Population
    group: str = ""
    keywords: str = ""
    file: File | None = None
    read_options: ReadOptions = field(default_factory=ReadOptions)
    count_headers: Sequence[str] = ()
    reading: Sequence[str] = ()

    @property
    def name(self) -> str:
        """The name of the population."""
        return self.population.name

    @property
    def rates(self) -> object:
        """The population's model: constant rates, a life table, a matrix or minimal data."""
        return self.population.model

    def with_counts(self, header: str) -> "ListedPopulation":
        """Return this entry read again, with today's females from a column of its file."""
        if self.file is None:
            raise InputError(f"{header!r} is not a number of females: write 100, or adults=70")
        options = replace(self.read_options, columns={**self.read_options.columns, "start": header})
        for entry in read_populations(self.file, options)[0]:
            if entry.label == self.label:
                counted = replace(self.population, counts=entry.population.counts)
                return replace(entry, population=counted)
        raise InputError(f"the column {header!r} does not give counts for {self.name}")


def _count_headers(source: LoadedSource) -> list[str]:
    """Return the headers of the columns that are unused, or that already count animals."""
    headers = (
        header
        for table in source.tables
        if table.kind in (LIFE_TABLE, STAGES)
        for column, header in enumerate(table.headers)
        if header and (column not in table.meanings or table.meanings[column].role == "count")
    )
    return list(dict.fromkeys(headers))


def read_populations(file: File, options: ReadOptions) -> tuple[list[ListedPopulation], str]:
    """Return the populations in a file, and a description of how it was read."""
    if file.is_too_large:
        raise InputError(
            f"{file.name} has {len(file.data) / 2**20:.0f} MB, and the explorer takes "
            f"{MAX_MEGABYTES} MB: upload a part of it, or use lhtools analyze"
        )
    source = read_bytes(file.data, file.name, options)
    if len(source.populations) > MAX_POPULATIONS:
        raise InputError(f"{file.name} has over {MAX_POPULATIONS:,} populations: upload fewer")
    count_headers = _count_headers(source)
    entries = [
        ListedPopulation(
            f"{population.name} ({file.name}, {row + 1})",
            population,
            file=file,
            read_options=options,
            count_headers=count_headers,
            reading=source.lines,
        )
        for row, population in source.populations.each()
    ]
    if not entries:
        raise InputError(
            f"{file.name}: no population can be read; lhtools analyze gives the reasons"
        )
    return entries, source.account(file.name)


def bundled_populations() -> list[ListedPopulation]:
    """Return Mollet's populations, followed by an example of each other kind of data."""
    entries = []
    for row in [*datasets.table1().to_dict("records"), *datasets.appendix1().to_dict("records")]:
        population = Population(model=VitalRates.from_table(row), name=row["name"])
        label = f"{row['name']} (row {row['row']})" if "row" in row else f"{row['name']} (Table 1)"
        keywords = " ".join(
            row.get(column, "") for column in ("scientific_name", "group", "habitat", "order")
        )
        entries.append(ListedPopulation(label, population, row.get("group", ""), keywords))
    for path in map(datasets.example, EXAMPLE_FILES):
        entries += read_populations(File(path.name, path.read_bytes()), ReadOptions())[0]
    for population in MINIMAL_EXAMPLES:
        entries.append(ListedPopulation(f"{population.name} (type your own)", population))
    return entries
