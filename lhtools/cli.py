"""The `lhtools` command. Plotting and Jupyter are imported only by the commands that use them."""

import io
import os
import re
import signal
import sys
from pathlib import Path
from typing import Any

import click
import pandas as pd

from lhtools import __version__, api
from lhtools.analysis import advice
from lhtools.analysis.results import Questions, tabulate
from lhtools.commands import options as shared
from lhtools.commands.delivery import chosen_format, deliver
from lhtools.commands.options import PATH, reading_options
from lhtools.errors import InputError
from lhtools.io import output
from lhtools.io.bundled import IN_CHECKOUT, ROOT


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def commands() -> None:
    """Which vital rate most moves a population's growth?"""


def _with_verdict(results: pd.DataFrame) -> str:
    planned = len(results) == 1 and "lambda1_before" in results and results["lambda1"].notna().all()
    plan = f"{advice.trend(results.to_dict('records')[0])}\n" if planned else ""
    return f"{output.to_text(results)}\n{plan}{advice.verdict(results)}"


@commands.command()
@click.argument("file")
@shared.output_options
@shared.question_options
@reading_options
def analyze(file: str, form: str | None, out: Path | None, **options: Any) -> None:
    """Growth and elasticities from FILE (- for standard input).

    FILE holds constant rates, life tables, stages or matrices as text, a workbook or R data, or is
    COMADRE.
    """
    form = chosen_format(form, out, file)
    deliver(api.analyze(file, **options), form, out, _with_verdict)


@commands.command()
@click.argument("file")
@click.option("--out", type=PATH, help="The page to write. By default FILE's name with .html.")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    help="Also print the results in this form.",
)
@shared.question_options
@reading_options
def report(file: str, out: Path | None, form: str | None, **options: Any) -> None:
    """Write one self-contained web page about FILE."""
    from lhtools.report import report_page

    out = out or Path("report.html" if file == "-" else f"{Path(file).stem}.html")
    output.check_destination(out, file)
    asked = Questions(**{name: options.pop(name) for name in Questions.__annotations__})
    options["skip_invalid"] = asked.skip_invalid
    populations, lines, _ = api.read(file, options, quiet=False, spread=asked.draws is not None)
    results = tabulate(populations, **vars(asked))
    name = "standard input" if file == "-" else Path(file).name
    page = report_page(name, populations, lines, asked, results)
    output.write_whole(out, page.encode(errors="replace"))
    click.echo(f"Wrote {out}", err=True)
    if form:
        deliver(results, form, None, _with_verdict)


@commands.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE [FILE]")
@shared.output_options
@shared.census_option
@shared.seed_option
@reading_options
def compare(files: tuple[str, ...], form: str | None, out: Path | None, **options: Any) -> None:
    """Share the difference in λ₁ between two populations among their rates, second minus first."""
    if len(files) > 2:
        raise InputError(f"a comparison needs exactly two populations, not {len(files)} files")
    form = chosen_format(form, out, *files)
    table = api.compare(*files, **options)
    deliver(table, form, out, lambda t: f"{output.to_columns(t)}\n{advice.largest_contribution(t)}")
    for note in table.attrs["notes"]:
        click.echo(f"Note: {note}", err=True)


def _with_caveat(numbers: pd.DataFrame) -> str:
    runs = numbers.groupby((numbers["year"] == 0).cumsum())
    tables = [f"{run['name'].iloc[0]}\n{output.to_columns(run.iloc[:, 1:])}\n" for _, run in runs]
    return "".join(tables) + "These numbers assume that crowding changes no rate."


def _numbers(context: Any, parameter: Any, given: str) -> float | list[float]:
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", given):
        raise click.BadParameter(
            f"{given} may be one number or a list: write {given.replace(',', '')}, or {given}.0"
        )
    try:
        return list(map(float, given.split(","))) if "," in given else float(given)
    except ValueError:
        raise click.BadParameter(f"{given!r} is not a number, or a list as in 0,40,20") from None


@commands.command()
@click.argument("file")
@shared.output_options
@click.option("--years", default=20, show_default=True)
@click.option(
    "--start",
    default="100",
    show_default=True,
    callback=_numbers,
    metavar="N[,N…]",
    help="Females now: a total, or a list by age from 0 or by class.",
)
@click.option("--count", type=click.Choice(["all", "adults"]), default="all", help="Which females.")
@shared.change_option
@shared.census_option
@click.option("--variation", default=0.0, help="From year to year, such as 0.2. Adds a 95 % band.")
@click.option("--threshold", type=float, metavar="N", help="Add the chance of falling below N.")
@click.option("--replicates", default=1000, show_default=True, help="Runs, under --variation.")
@shared.seed_option
@reading_options
def project(file: str, form: str | None, out: Path | None, **options: Any) -> None:
    """The number of females in each coming year, with and without a plan."""
    form = chosen_format(form, out, file)
    deliver(api.project(file, **options), form, out, _with_caveat)


@commands.command()
@click.option("--out", type=PATH, help="The folder to write. By default figures/.")
@click.option("--only", multiple=True, metavar="NAME ...", help="Notebooks, by name or number.")
@click.argument("more", nargs=-1, metavar="")
@click.option("--jobs", type=click.IntRange(1), help="Notebooks at once. By default one per core.")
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
    """Run the notebooks, and write each figure as PNG and PDF with its CSV."""
    from lhtools.commands import build as builder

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
    sys.exit(1 if failures else 0)


@commands.command(context_settings={"ignore_unknown_options": True})
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [JUPYTER OPTIONS]")
def lab(arguments: tuple[str, ...]) -> None:
    """Open the notebooks in JupyterLab, first copying to DIR those that it lacks."""
    from lhtools.commands.launch import INDEX, copy_notebooks, open_lab

    named = bool(arguments) and not arguments[0].startswith("-")
    if IN_CHECKOUT and not named:
        sys.exit(open_lab(ROOT, f"notebooks/{INDEX}", arguments))
    folder = Path(arguments[0] if named else "lhtools-notebooks")
    kept = copy_notebooks(folder)
    left = f"; the {len(kept)} already there were left as they are" if kept else ""
    click.echo(f"The notebooks are in {folder}{left}", err=True)
    sys.exit(open_lab(folder, INDEX, arguments[named:]))


@commands.command()
@click.option("--port", type=click.IntRange(1, 65535), default=8866, show_default=True)
@click.option("--no-browser", is_flag=True, help="Print the address, and open nothing.")
def explore(port: int, no_browser: bool) -> None:
    """Serve the what-if explorer to this computer only."""
    from lhtools.commands.launch import open_explorer

    click.echo("Starting the explorer. Ctrl-C stops it.", err=True)
    sys.exit(open_explorer(port, not no_browser))


def main() -> None:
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
    except (InputError, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(2)
