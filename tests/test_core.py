"""The core is small, stands alone and is documented, and the package's imports point one way."""

import ast
import doctest
import importlib
import io
import json
import os
import re
import subprocess
import sys
import tokenize
from pathlib import Path

import nbformat
import pytest

import lhtools as lh
from lhtools import companion, plots
from lhtools.files import notebook_paths

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "lhtools"

# A module may import from its own layer, and from those before it.
CORE = ["errors", "display", "files", "models", "datasets", "plots", "companion", "__init__"]
APPLIED = [
    "__init__",
    "notes",
    "refusals",
    "population",
    "io",
    "analysis",
    "wording",
    "terminal",
    "sources",
    "api",
    "own_data",
    "report",
    "explorer",
]
TOP = ["report", "explorer", "cli", "__main__", "legacy"]
LAYERS = [*CORE, *(f"applied.{layer}" for layer in APPLIED), *TOP]
# These modules of the core offer a released name that needs the tools, and load them on first use.
LOAD_TOOLS_ON_FIRST_USE = {
    "__init__.py",
    "companion/__init__.py",
    "companion/own_data.py",
    "models/matrix.py",
}
TOOLS = ("lhtools.applied", "lhtools.cli", "lhtools.legacy")


def layer_of(path):
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return ".".join(parts[:2]) if parts[0] == "applied" else parts[0]


SOURCES = sorted(PACKAGE.rglob("*.py"))
CORE_SOURCES = [path for path in SOURCES if layer_of(path) in CORE]
each_core_source = pytest.mark.parametrize(
    "path", CORE_SOURCES, ids=lambda path: path.relative_to(PACKAGE).as_posix()
)


def source_of(module):
    """Return the file that a dotted name imports, or None if the name is not a module."""
    for folder in (PACKAGE, PACKAGE / "legacy"):
        path = folder.joinpath(*module.split(".")[1:])
        for candidate in (path / "__init__.py", path.with_suffix(".py")):
            if candidate.exists() and candidate.name in os.listdir(candidate.parent):
                return candidate
    return None


def imported_sources(path):
    """Yield each file of the package that a file imports, and whether it does so on loading."""
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            choices = [[alias.name] for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            choices = [[f"{node.module}.{alias.name}", node.module] for alias in node.names]
        else:
            continue
        for names in choices:
            if names[0].split(".")[0] == "lhtools":
                source = next(filter(None, map(source_of, names)), None)
                assert source, f"{path} imports {names[-1]}, which does not exist"
                yield source, node in tree.body


def test_every_folder_and_top_level_module_has_a_layer():
    assert sorted({layer_of(path) for path in SOURCES} - set(LAYERS)) == []


def test_imports_point_one_way():
    upward = []
    for path in SOURCES:
        name = path.relative_to(PACKAGE).as_posix()
        for source, on_loading in imported_sources(path):
            if not on_loading and name in LOAD_TOOLS_ON_FIRST_USE:
                continue
            if LAYERS.index(layer_of(source)) > LAYERS.index(layer_of(path)):
                upward.append(f"{name} imports {source.relative_to(PACKAGE).as_posix()}")
    assert upward == []


def lines_of_code(text):
    """Count the lines that are not docstrings, comments or blank."""
    lines = set()
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        if token.string.strip() and token.type != tokenize.COMMENT:
            lines.update(range(token.start[0], token.end[0] + 1))
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            lines -= set(range(node.body[0].lineno, node.body[0].end_lineno + 1))
    return len(lines)


def test_only_code_is_counted():
    text = '"""One.\n\nTwo."""\n\n# three\ndef f():\n    """Four."""\n    return """a\nb"""  # c\n'
    assert lines_of_code(text) == 3


def modules_loaded_by(program, folder, stdin=""):
    """Run a program in a new interpreter, and return the file of each lhtools module it loads."""
    listing = """
import json, sys
ours = [module for name, module in sys.modules.items() if name.split(".")[0] == "lhtools"]
print(json.dumps({module.__name__: module.__file__ for module in ours}))
"""
    variables = {"PYTHONPATH": str(ROOT), "LHTOOLS_FIGURES": str(folder), "PYTHONUTF8": "1"}
    run = subprocess.run(
        [sys.executable, "-c", program + listing],
        input=stdin,
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 0, run.stderr
    return {name: Path(file) for name, file in json.loads(run.stdout.splitlines()[-1]).items()}


def test_the_core_is_small_and_loads_none_of_the_tools(tmp_path):
    program = (
        "import lhtools, lhtools.plots\nfrom lhtools.companion import FigureWidget, with_life_spans"
    )
    loaded = modules_loaded_by(program, tmp_path)
    assert sorted(loaded.values()) == CORE_SOURCES
    assert sum(lines_of_code(path.read_text("utf-8")) for path in loaded.values()) <= 3600


RUN_NOTEBOOKS = f"""
import json, sys
from matplotlib.figure import Figure

Figure.savefig = lambda *arguments, **options: None  # rendering is slow, and loads none of lhtools
for name, cells in json.load(sys.stdin).items():
    variables = {{"__name__": "__main__"}}
    for cell in cells:
        exec(compile(cell, name, "exec"), variables)
    tools = [module for module in sys.modules if module.startswith({TOOLS})]
    assert not tools, f"{{name}} loads the tools"
"""


def code_of(paths):
    notebooks = {path.name: nbformat.read(path, as_version=4).cells for path in paths}
    return json.dumps(
        {
            name: [cell.source for cell in cells if cell.cell_type == "code"]
            for name, cells in notebooks.items()
        }
    )


@pytest.mark.slow
def test_the_notebooks_that_regenerate_the_papers_use_the_core_alone(tmp_path):
    numbers = [*range(10, 25), *range(31, 36)]
    paths = [path for path in notebook_paths() if int(path.name[:2]) in numbers]
    assert len(paths) == len(numbers)
    loaded = modules_loaded_by(RUN_NOTEBOOKS, tmp_path, code_of(paths))
    assert set(loaded.values()) <= set(CORE_SOURCES)
    assert {int(table.name[:2]) for table in tmp_path.glob("*.csv")} == set(numbers)


def test_a_notebook_that_used_the_tools_would_be_caught(tmp_path):
    cells = json.dumps({"mine": ["import lhtools as lh", "lh.analyze(lh.datasets.table1())"]})
    with pytest.raises(AssertionError, match="mine loads the tools"):
        modules_loaded_by(RUN_NOTEBOOKS, tmp_path, cells)


@pytest.mark.parametrize("module", [lh, lh.datasets, plots, companion], ids=lambda m: m.__name__)
def test_tab_completion_offers_only_public_names(module):
    from IPython.core.completer import Completer

    offered = Completer(namespace={"lh": module}).attr_matches("lh.")
    names = {text.rpartition(".")[2] for text in offered}
    assert {name for name in names if not name.startswith("__")} == set(module.__all__)


def definitions(node):
    """Yield the functions and classes of a module, and the methods of those classes."""
    for child in node.body:
        if isinstance(child, ast.FunctionDef | ast.ClassDef):
            yield child
        if isinstance(child, ast.ClassDef):
            yield from definitions(child)


def parameters_of(node):
    """Return the names of a function's parameters, or of a class's fields and parameters."""
    if isinstance(node, ast.FunctionDef):
        names = [arg.arg for arg in ast.iter_child_nodes(node.args) if isinstance(arg, ast.arg)]
    else:
        names = [line.target.id for line in node.body if isinstance(line, ast.AnnAssign)]
        for method in definitions(node):
            names += parameters_of(method) if method.name == "__init__" else []
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def described_in(docstring):
    """Return the names that the Parameters and Attributes sections of a docstring describe."""
    sections = re.findall(
        r"^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)", docstring, re.M | re.S
    )
    entries = re.findall(r"^([*\w, ]+?)(?: : .*)?\n    \S", "\n".join(sections), re.M)
    return {name.strip("* ") for entry in entries for name in entry.split(",")}


def in_the_reference(tree):
    """Yield the definitions that docs/reference.md shows: public names, and their methods."""
    exported = {name for module in (lh, lh.datasets, plots, companion) for name in module.__all__}
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    excluded = re.findall(r"\w+", " ".join(re.findall(":exclude-members:(.*)", reference)))
    for node in tree.body:
        if getattr(node, "name", "") in exported | {"Demography", "RateSet"}:
            methods = definitions(node) if isinstance(node, ast.ClassDef) else []
            yield from (one for one in (node, *methods) if one.name not in excluded)


@each_core_source
def test_every_definition_has_a_docstring_and_one_in_the_reference_is_full(path):
    tree = ast.parse(path.read_text("utf-8"))
    assert ast.get_docstring(tree)
    shown = list(in_the_reference(tree))
    for node in definitions(tree):
        if node.name.startswith("__"):
            continue
        docstring = ast.get_docstring(node)
        assert docstring and docstring.splitlines()[0].endswith("."), node.name
        if node.name.startswith("_") or node not in shown:
            continue
        if isinstance(node, ast.ClassDef):
            assert set(parameters_of(node)) <= described_in(docstring), node.name
            continue
        assert set(parameters_of(node)) == described_in(docstring), node.name
        is_property = any("property" in ast.unparse(line) for line in node.decorator_list)
        if not is_property and ast.unparse(node.returns) != "None":
            assert re.search(r"^(Returns|Yields)\n-+$", docstring, re.M), node.name


@pytest.mark.parametrize(
    "path",
    [path for path in CORE_SOURCES if ">>>" in path.read_text("utf-8")],
    ids=lambda path: path.relative_to(PACKAGE).as_posix(),
)
def test_the_examples_in_the_docstrings_run(path):
    module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    failed, attempted = doctest.testmod(module, globs={})
    assert attempted == path.read_text("utf-8").count(">>> ") and not failed
