"""The `lhtools` command. Plotting and Jupyter are imported only by the commands that use them."""

import io
import os
import signal
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from lhtools import __version__
from lhtools.applied import api
from lhtools.applied.analysis.evaluation import Detail
from lhtools.applied.analysis.options import AnalysisOptions, ProjectionOptions, take_options
from lhtools.applied.analysis.result_table import results_of
from lhtools.applied.io import output
from lhtools.applied.sources import read_source
from lhtools.applied.terminal import options as shared
from lhtools.applied.terminal import texts
from lhtools.applied.terminal.command import Command
from lhtools.applied.terminal.layout import print_to_stderr
from lhtools.applied.terminal.options import PATH, reading_options
from lhtools.cli.delivery import chosen_format, deliver
from lhtools.display import printable
from lhtools.errors import InputError
from lhtools.files import IN_CHECKOUT, ROOT, write_whole


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__)
def commands() -> None:
    """Find which vital rate has the most influence on a population's growth rate."""


commands.command_class = Command


def _was_typed(name: str) -> bool:
    """Return whether the user gave an option, as opposed to leaving its default."""
    source = click.get_current_context().get_parameter_source(name)
    return source is click.core.ParameterSource.COMMANDLINE


@commands.command(short_help="Calculate the growth rate and the elasticities.")
@click.argument("file")
@shared.plan_options
@shared.target_options
@shared.output_options
@reading_options
def analyze(file: str, form: str | None, out: Path | None, **given: Any) -> None:
    """Calculate the growth rate and the elasticities of the populations in FILE.

    FILE contains constant rates, life tables, stages or matrices, as text, a workbook or R data. It
    may also be the COMADRE database, or - for standard input. With --census, the results include
    the matrix-element sums.

    \b
    Example: how large a harvest can ages 1 to 6 sustain?
      lhtools analyze shark.csv --target-lambda 1 --ages 1-6
    """
    form, options = chosen_format(form, out, file), take_options(AnalysisOptions, given)
    populations = read_source(file, given, False, options).populations
    is_summarised = form == "table" and len(populations) == 1
    results = results_of(populations, options, Detail.SUMMARY if is_summarised else Detail.COLUMNS)
    deliver(results.table, form, out, partial(texts.of_results, populations, results))


@commands.command(short_help="Write a report as one self-contained web page.")
@click.argument("file")
@shared.plan_options
@shared.target_options
@shared.projection_options
@shared.output_option(
    "--out", type=PATH, help="The page to write. The default is FILE's name with .html."
)
@shared.output_option("--title", help="The heading of the page.")
@shared.output_option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    help="Also print the results in this format.",
)
@reading_options
def report(file: str, out: Path | None, title: str | None, form: str | None, **given: Any) -> None:
    """Write a report on the populations in FILE, as one self-contained web page.

    A plan, or any option of the projection, adds a projection to the report.

    \b
    Example: compare two plans for 400 females.
      lhtools report deer.csv --start 400 --plan cull survival:2-=0.9 --plan vaccine fertility=0.6
    """
    from lhtools.applied.report.page import check_replaceable, report_page, report_results

    out = out or Path("report.html" if file == "-" else f"{Path(file).stem}.html")
    output.check_destination(out, file)
    check_replaceable(out)
    options, projection = (
        take_options(AnalysisOptions, given),
        take_options(ProjectionOptions, given),
    )
    projection = replace(projection, start_given=_was_typed("start"))
    requested = projection if any(map(_was_typed, vars(projection))) else None
    loaded = read_source(file, given, False, options, projection)
    results = report_results(loaded.populations, options, requested)
    name = "standard input" if file == "-" else Path(file).name
    page = report_page(
        name, loaded.populations, loaded.lines, options, results, outlook=requested, title=title
    )
    write_whole(out, page.encode(errors="replace"))
    if form:
        deliver(results.table, form, None, partial(texts.of_results, loaded.populations, results))
    else:
        print_to_stderr("Warning: ", results.table.attrs["warnings"])
    print_to_stderr("Wrote ", [str(out)])


@commands.command(short_help="Explain why two populations differ in growth rate.")
@click.argument("files", nargs=-1, required=True, metavar="FILE [FILE]")
@shared.census_option
@shared.seed_option
@shared.output_options
@reading_options
def compare(files: tuple[str, ...], form: str | None, out: Path | None, **given: Any) -> None:
    """Divide the difference in λ₁ between two populations among their vital rates.

    Give one file with two populations, or two files with one each. The contributions sum to the
    second λ₁ minus the first.

    \b
    Example:
      lhtools compare before.csv after.csv
    """
    if len(files) > 2:
        raise InputError(f"a comparison needs exactly two populations, not {len(files)} files")
    form = chosen_format(form, out, *files)
    options = take_options(AnalysisOptions, given)
    table = api.comparison_table(files, options, given, quiet=False)
    deliver(table, form, out, partial(texts.of_comparison, table))
    notes = (note for note in table.attrs["notes"] if note not in table.attrs["warnings"])
    print_to_stderr("Note: ", notes)


@commands.command(short_help="Project the number of females, and the risk of a decline.")
@click.argument("file")
@shared.projection_options
@shared.plan_options
@shared.output_options
@reading_options
def project(file: str, form: str | None, out: Path | None, **given: Any) -> None:
    """Project the number of females in each coming year, with no change and under each plan.

    \b
    Example: what is the risk that 120 females fall below 50 within 30 years?
      lhtools project turtle.csv --start 120 --years 30 --variation 0.2 --threshold 50
    """
    form = chosen_format(form, out, file)
    options, projection = (
        take_options(AnalysisOptions, given),
        take_options(ProjectionOptions, given),
    )
    populations = read_source(file, given, False, options, projection).populations
    table = api.projection_table(populations, options, projection)
    deliver(table, form, out, partial(texts.of_projections, table, options, projection))
    if form != "table":
        print_to_stderr("Note: ", table.attrs["notes"])


@commands.command(short_help="Run the notebooks, and write their figures and tables.")
@click.option("--out", type=PATH, help="The folder to write. The default is figures/.")
@click.option(
    "--only", multiple=True, metavar="NAME ...", help="Run only these notebooks, by name or number."
)
@click.argument("more", nargs=-1, metavar="")
@click.option(
    "--jobs",
    type=click.IntRange(1),
    help="How many notebooks to run at once. The default is one per core, up to eight.",
)
@click.option(
    "-p",
    "--parameter",
    "parameters",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set a notebook's parameter. Needs --out.",
)
def build(
    out: Path | None,
    only: tuple[str, ...],
    more: tuple[str, ...],
    jobs: int | None,
    parameters: tuple[tuple[str, str], ...],
) -> None:
    """Run the notebooks, and write each figure as PNG and PDF, with its numbers as CSV.

    \b
    Example: regenerate Mollet's Fig. 3.
      lhtools build --only 13 --out my-figures
    """
    from lhtools.cli import notebook_build as builder

    if parameters and out is None:
        raise InputError("-p changes the figures: give --out a folder, to keep the paper's own")
    in_place = out is None and IN_CHECKOUT and Path.cwd().is_relative_to(ROOT)
    out = ROOT / "figures" if in_place else out or Path("figures")
    paths = builder.choose(only + more)
    values = builder.typed(dict(parameters), paths)
    failures = builder.build(paths, out, jobs=jobs, parameters=values, in_place=in_place)
    for name, reason in failures.items():
        click.echo(f"{name} failed, and its old files are kept: {reason}", err=True)
    done = f"{len(paths) - len(failures)} of {len(paths)}"
    click.echo(f"Built {done} notebooks into {os.path.relpath(out) if in_place else out}", err=True)
    if failures:
        sys.exit(1)


@commands.command(
    cls=click.Command,
    short_help="Open the notebooks in JupyterLab.",
    context_settings={"ignore_unknown_options": True},
)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTER OPTIONS]")
def lab(arguments: tuple[str, ...]) -> None:
    """Open the notebooks in JupyterLab, after copying to DIR any that it lacks.

    \b
    Example:
      lhtools lab my-notebooks
    """
    from lhtools.cli.launch import INDEX, copy_notebooks, open_lab

    named = bool(arguments) and not arguments[0].startswith("-")
    if IN_CHECKOUT and not named:
        sys.exit(open_lab(ROOT, f"notebooks/{INDEX}", arguments))
    folder = Path(arguments[0] if named else "lhtools-notebooks")
    kept = copy_notebooks(folder)
    left = f"; the {len(kept)} already there were left as they are" if kept else ""
    click.echo(f"The notebooks are in {folder}{left}", err=True)
    sys.exit(open_lab(folder, INDEX, arguments[named:]))


@commands.command(short_help="Open the what-if explorer in a browser.")
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    default=8866,
    show_default=True,
    help="The port to serve on.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, and open nothing.")
def explore(port: int, no_browser: bool) -> None:
    """Open the what-if explorer in a browser. It is served to this computer only.

    \b
    Example:
      lhtools explore --port 8867
    """
    from lhtools.cli.launch import open_explorer

    click.echo("Starting the explorer. Ctrl-C stops it.", err=True)
    sys.exit(open_explorer(port, not no_browser))


def main() -> None:
    """Run the command, and turn any expected failure into a message and an exit code."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack λ
            stream.reconfigure(errors="replace")
    try:
        commands.main(prog_name="lhtools", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort:
        click.echo("Interrupted. Every file is either as it was or complete.", err=True)
        sys.exit(130)
    except MemoryError:
        advice = "give fewer draws or populations, or close other programs"
        click.echo(f"Error: this computer has too little free memory: {advice}", err=True)
        sys.exit(2)
    except (InputError, OSError) as error:
        click.echo("\n".join(map(printable, f"Error: {error}".split("\n"))), err=True)
        sys.exit(2)
