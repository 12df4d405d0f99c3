"""The options that several commands share."""

from functools import reduce
from pathlib import Path
from typing import Any

import click

from lhtools.io.options import CHOICES

PATH = click.Path(path_type=Path)


def _pairs(context: Any, parameter: Any, given: tuple[str, ...]) -> dict[str, str]:
    if bad := [text for text in given if "=" not in text]:
        raise click.BadParameter(f"{bad[0]!r} is not ROLE=HEADER, as in mx=eggs")
    return dict(map(str.strip, text.split("=", 1)) for text in given)  # type: ignore[misc]


def _row_numbers(context: Any, parameter: Any, given: str | None) -> tuple[int, ...]:
    try:
        return tuple(map(int, given.split(","))) if given else ()
    except ValueError:
        raise click.BadParameter(f"{given!r} is not a list of rows, as in 1,2") from None


def _choice(name: str, help: str) -> Any:
    return click.option(f"--{name.replace('_', '-')}", type=click.Choice(CHOICES[name]), help=help)


def _together(*options: Any) -> Any:
    return lambda command: reduce(lambda so_far, option: option(so_far), options[::-1], command)


reading_options = _together(
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook, by name or number."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_pairs,
        help="Say what a column holds, as in mx=eggs. May be repeated.",
    ),
    click.option("--encoding", metavar="NAME", help="Of a text file, such as cp1252."),
    _choice("decimal", "The decimal mark."),
    _choice("survival", "What a life table's survival column means."),
    _choice("survival_per", "What a survival rate covers, if ages are not 1 apart."),
    _choice("fertility_per", "What a fertility covers, if ages are ranges."),
    click.option("--step", type=float, metavar="YEARS", help="How long a row or class lasts."),
    click.option("--s1", type=float, help="First-year survival, where the file lacks it."),
    click.option("--age-classes", is_flag=True, help="A life table's rows are age classes."),
    _choice("classes_from", "Where a matrix has the classes that animals come from."),
    _choice("first_entry", "What entry (1, 1) of a stage matrix is."),
    click.option(
        "--fertility-rows",
        metavar="1,2",
        callback=_row_numbers,
        help="The rows of a matrix that hold births.",
    ),
    click.option("--blank-is-zero", is_flag=True, help="Blank fertilities and entries are 0."),
    click.option("--skip-invalid", is_flag=True, help="Give a bad row a note, and go on."),
)


census_option = click.option(
    "--census",
    type=click.Choice(["pre", "post"]),
    help="Whether animals are counted before or after breeding.",
)
change_option = click.option(
    "--change",
    multiple=True,
    metavar="RATE[:AGES]=FACTOR",
    help="A plan, as in survival:1-6=0.9 or fertility=1.2. May be repeated.",
)
seed_option = click.option("--seed", default=0, show_default=True, help="For random draws.")
format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    help="How to write the results. By default a table, or what the name given to --out ends in.",
)
output_options = _together(
    format_option, click.option("--out", type=PATH, help="Write here, not to standard output.")
)
question_options = _together(
    click.option(
        "--census",
        type=click.Choice(["pre", "post"]),
        help="Add that census's plain sums, and settle a stage matrix's pattern.",
    ),
    click.option("--first-adult", metavar="CLASS", help="Of a matrix, by label or number from 1."),
    change_option,
    click.option("--target-lambda", type=float, metavar="L", help="Add the factors for λ₁ = L."),
    click.option("--ages", metavar="1-6", help="Add the factor on survival at these ages, too."),
    click.option("--draws", type=int, metavar="N", help="Add 95 % intervals from N random draws."),
    seed_option,
)
