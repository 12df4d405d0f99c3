"""The `lhtools` command. Plotting and Jupyter are imported only by the commands that use them."""

import io
import os
import signal
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from lhtools import __version__, api
from lhtools.analysis.advice import verdict
from lhtools.errors import InputError
from lhtools.io import output
from lhtools.io.bundled import IN_CHECKOUT, ROOT
from lhtools.io.formats.source import load
from lhtools.io.options import CHOICES, ReadOptions
from lhtools.io.reader import read_bytes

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


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    options = [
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
    ]
    for option in reversed(options):
        command = option(command)
    return command


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def commands() -> None:
    """Which vital rate most moves a population's growth?"""


@commands.command()
@click.argument("file")
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json"]),
    help="By default a table, or what the name given to --out ends in.",
)
@click.option("--out", type=PATH, help="Write here, not to standard output.")
@click.option("--census", type=click.Choice(["pre", "post"]), help="Add the usual, biased sums.")
@click.option("--target-lambda", type=float, metavar="L", help="Add the factors that give λ₁ = L.")
@click.option("--draws", type=int, metavar="N", help="Add 95 % intervals from N random draws.")
@click.option("--seed", type=int, default=0, show_default=True, help="For --draws.")
@reading_options
def analyze(file: str, form: str | None, out: Path | None, **options: Any) -> None:
    """Growth and elasticities from FILE (- for standard input).

    FILE holds constant rates, life tables or matrices as text, a workbook or R data, or is COMADRE.
    """
    if out:
        output.check_destination(out, file)
    ending = out.suffix[1:].lower() if out else ""
    if ending in ("xls", "ods", "tsv") or (form and ending == "xlsx"):
        raise InputError(f"{out}: results are written as .csv, .json, .txt or .xlsx; choose one")
    results = api.analyze(file, **options)
    writers: dict[str, Callable[[], Iterable[bytes]]] = {
        "csv": lambda: output.csv_parts(results),
        "xlsx": lambda: [output.to_xlsx(results)],
        "json": lambda: [output.to_json(results).encode(errors="replace")],
        "table": lambda: [
            f"{output.to_text(results)}\n{verdict(results)}\n".encode(errors="replace")
        ],
    }
    parts = writers.get(form or ending, writers["table"])()
    if out:
        output.write_whole(out, parts)
    else:
        sys.stdout.buffer.writelines(parts)
        sys.stdout.buffer.flush()


@commands.command()
@click.argument("file")
@click.option("--out", type=PATH, help="The page to write. By default FILE's name with .html.")
@reading_options
def report(file: str, out: Path | None, **reading: Any) -> None:
    """Write one self-contained web page about FILE."""
    from lhtools.commands.report import make_report
    from lhtools.commands.runner import NotebookFailed

    out = out or Path("report.html" if file == "-" else f"{Path(file).stem}.html")
    output.check_destination(out, file)
    options, (data, name) = ReadOptions(**reading), load(file)
    click.echo(read_bytes(data, name, options).account(name), err=True)
    try:
        page = make_report(data, name, options)
    except NotebookFailed as error:
        raise click.ClickException(f"41_your_species failed in {error}") from None
    output.write_whole(out, page.encode(errors="replace"))
    click.echo(f"Wrote {out}", err=True)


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
