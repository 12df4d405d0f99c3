"""The options that several commands share, and that the explorer reads too."""

import re
import shlex
from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import TypeAlias

import click

from lhtools.applied.io.options import CHOICES, parse_step
from lhtools.applied.terminal.command import GroupedOption
from lhtools.errors import InputError

PATH = click.Path(path_type=Path)
Function: TypeAlias = Callable[..., None]
Decorator: TypeAlias = Callable[[Function], Function]


def _options_under(heading: str) -> Callable[..., Decorator]:
    """Return a version of `click.option` whose options are listed under this heading."""
    return partial(click.option, cls=GroupedOption, heading=heading)


output_option = _options_under("Output")
_population_option = _options_under("The population")
_plan_option = _options_under("Plans and targets")
_uncertainty_option = _options_under("Uncertainty and risk")
_projection_option = _options_under("The projection")
_reading_option = _options_under("Reading the file")


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    """Read each --column as a role and a header."""
    pairs: dict[str, str] = {}
    for text in given:
        role, equals, header = map(str.strip, text.partition("="))
        if not equals:
            raise click.BadParameter(f"{text!r} is not ROLE=HEADER, as in mx=eggs")
        if pairs.setdefault(role, header) != header:
            raise click.BadParameter(f"{role} is given two headers: choose one")
    return pairs


def _plans(
    _: click.Context, __: click.Parameter, given: tuple[tuple[str, str], ...]
) -> dict[str, list[str]]:
    """Collect the changes of each --plan under its name."""
    return {name: [change for owner, change in given if owner == name] for name, _ in given}


def _row_numbers(_: click.Context, __: click.Parameter, given: str | None) -> tuple[int, ...]:
    try:
        return tuple(map(int, given.split(","))) if given else ()
    except ValueError:
        raise click.BadParameter(f"{given!r} is not a list of rows, as in 1,2") from None


def _fraction(_: click.Context, __: click.Parameter, given: str | None) -> float | None:
    try:
        return parse_step(given) if given else None
    except InputError:
        raise click.BadParameter(f"{given!r} is not a number, as 5 or 1/12") from None


def starting(given: str) -> float | list[float] | str:
    """Read --start as a total or a list. Other text gives counts by name, or a header."""
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", given):
        raise click.BadParameter(
            f"{given} may be one number or a list: write {given.replace(',', '')}, or {given}.0"
        )
    try:
        return list(map(float, given.split(","))) if "," in given else float(given)
    except ValueError:
        return given


def _choice(name: str, help: str) -> Decorator:
    return _reading_option(
        f"--{name.replace('_', '-')}", type=click.Choice(CHOICES[name]), help=help
    )


def _together(*options: Decorator) -> Decorator:
    """Combine several options into one decorator."""
    return lambda command: reduce(lambda so_far, option: option(so_far), options[::-1], command)


reading_options = _together(
    _reading_option(
        "--sheet",
        multiple=True,
        metavar="NAME",
        help="A sheet of a workbook, by name or number, or all. May be repeated.",
    ),
    _reading_option("--range", metavar="B4:F20", help="Read only these cells."),
    _reading_option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_pairs,
        help="Say what a column contains, as in mx=eggs. May be repeated.",
    ),
    _reading_option(
        "--encoding", metavar="NAME", help="The encoding of a text file, such as cp1252."
    ),
    _choice("decimal", "The decimal mark."),
    _choice(
        "survival",
        "Whether a life table's survival is from birth, from the previous age (into), or to the "
        "next age (out).",
    ),
    _choice("survival_per", "The period that a survival rate covers, if ages are not 1 apart."),
    _choice("fertility_per", "The period that a fertility covers, if ages are not 1 apart."),
    _reading_option(
        "--step",
        metavar="YEARS",
        callback=_fraction,
        help="How long a row or class lasts, as 5 or 1/12.",
    ),
    _reading_option(
        "--s1",
        type=float,
        help="First-year survival, if the file omits it or it is part of a matrix's top row.",
    ),
    _reading_option("--age-classes", is_flag=True, help="A life table's rows are age classes."),
    _choice(
        "classes_from", "Whether a matrix's columns or rows are the classes that animals come from."
    ),
    _choice("first_entry", "What entry (1, 1) of a stage matrix is."),
    _reading_option(
        "--fertility-rows",
        metavar="1,2",
        callback=_row_numbers,
        help="The rows of a matrix that contain births.",
    ),
    _reading_option("--blank-is-zero", is_flag=True, help="Blank fertilities and entries are 0."),
    _reading_option(
        "--skip-invalid",
        is_flag=True,
        help="Skip any population that cannot be analysed, with a note that says why.",
    ),
)


def parse_reading(text: str) -> dict[str, object]:
    """Read the options for reading a file from text, as it would be typed after a command."""
    command = click.command(add_help_option=False)(reading_options(lambda: None))
    try:
        return command.make_context("", shlex.split(text)).params
    except (click.ClickException, ValueError) as error:
        words = error.format_message() if isinstance(error, click.ClickException) else str(error)
        raise InputError(f"reading options: {words}") from None


census_option = _population_option(
    "--census",
    type=click.Choice(["pre", "post"]),
    help="Whether a matrix counts animals just before or just after breeding.",
)
seed_option = _uncertainty_option(
    "--seed", default=0, show_default=True, help="The seed of the random numbers."
)
output_options = _together(
    output_option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "json"]),
        help="How to write the results. The default is a table, or the format of the --out file.",
    ),
    output_option("--out", type=PATH, help="Write to this file, not to standard output."),
)
plan_options = _together(
    census_option,
    _population_option(
        "--first-adult", metavar="AGE", help="Where adulthood begins: an age, a stage or a class."
    ),
    _plan_option(
        "--change",
        multiple=True,
        metavar="RATE[:AGES]=MULTIPLIER",
        help="Multiply a rate, as in survival:1-6=0.9, survival:adults=1.1 or fertility=1.2. "
        "Repeat it to combine changes into one plan.",
    ),
    _plan_option(
        "--plan",
        "plans",
        nargs=2,
        multiple=True,
        metavar="NAME CHANGE",
        callback=_plans,
        help="One of several plans, as in --plan cull survival:2-=0.9. May be repeated.",
    ),
    _uncertainty_option(
        "--draws",
        type=int,
        metavar="N",
        help="Add parameter uncertainty: draw the rates N times, using their _sd columns.",
    ),
    seed_option,
)
target_options = _together(
    _plan_option(
        "--target-lambda",
        type=float,
        metavar="L",
        help="Find the change in each rate that would give λ₁ = L.",
    ),
    _plan_option(
        "--ages",
        metavar="1-6",
        help="Also find the change in the survival of these ages, or of this stage.",
    ),
)
projection_options = _together(
    _projection_option("--years", default=20, show_default=True, help="How many years to project."),
    _projection_option(
        "--start",
        default="100",
        show_default=True,
        callback=lambda _, __, given: starting(given),
        metavar="N[,N…]",
        help="The females today: a total; a list by age from 0 or by class; counts by name, as in "
        "subadults=200,adults=70; or the header of a column.",
    ),
    _projection_option(
        "--count",
        type=click.Choice(["all", "adults"]),
        default="all",
        help="Which females to count.",
    ),
    _uncertainty_option(
        "--variation", default=0.0, help="Add environmental stochasticity, of a size such as 0.2."
    ),
    _uncertainty_option("--demographic", is_flag=True, help="Add demographic stochasticity."),
    _uncertainty_option(
        "--threshold", type=float, metavar="N", help="Add the risk of falling below N females."
    ),
    _uncertainty_option(
        "--replicates",
        default=1000,
        show_default=True,
        help="The number of runs, unless --draws sets it.",
    ),
)
