"""The digests that decide on reruns: of the code that a script imports, and of a user's files."""

import ast
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import dhng
from dhng.workflow.memory import remembered

SOURCE = Path(dhng.__file__).parent.parent
_HASHED_BYTES = 2**16

_PRESENTATION = ("book", "calibration", "diagnostics", "forecast", "plot", "smile", "summary")
_OTHER_SETTINGS = ("estimation", "figures", "migration", "report", "simulation", "study")
# Imports that cannot change a job's output, by the importing module. A job that uses such a module imports it
# itself. No job shows or forecasts through a Fit, and a job gets the settings that it uses as parameters.
_NOT_FOLLOWED = {
    "dhng.estimation.results.fit": [f"dhng.estimation.results.{name}" for name in _PRESENTATION],
    "dhng.estimation.backtesting.backtest": [f"dhng.estimation.results.{name}" for name in _PRESENTATION],
    "dhng.settings.config": [f"dhng.settings.{name}" for name in _OTHER_SETTINGS],
}


class _Code(NamedTuple):
    """A digest of a file's code without comments, docstrings or layout, and the names that it imports."""

    digest: str
    imports: list[str]


@cache
def source_digest(script: Path, *modules: str) -> str:
    """Hash the code of `script`, `modules`, and all that they import from dhng, directly or not."""
    code = _code(script)
    return _hash(code.digest + module_digest(*code.imports, *modules))


def module_digest(*names: str) -> str:
    """Hash the code of some modules of dhng, and of all that they import from it."""
    return _hash("".join(_code(_file(module)).digest for module in sorted(imported_modules(names))))


def imported_modules(names: Iterable[str]) -> set[str]:
    """Find the modules among `names`, and all that they import from dhng, directly or not."""
    found = set()
    pending = list(names)
    while pending:
        name = pending.pop()
        if name not in found and _is_module(name):
            found.add(name)
            pending += set(_code(_file(name)).imports).difference(_NOT_FOLLOWED.get(name, ()))
    return found


@cache
def _file(module: str) -> Path:
    path = SOURCE.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _is_module(name: str) -> bool:
    return _file(name).is_file()


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@cache
def _code(path: Path) -> _Code:
    source = path.read_bytes()
    return _Code(*remembered(str(path), _parser() + source, lambda: _parse(source)))


@cache
def _parser() -> bytes:
    """All besides a file that its digest depends on."""
    return sys.version.encode() + Path(__file__).read_bytes()


def _parse(source: bytes) -> _Code:
    tree = ast.parse(source)
    names = []
    for node in _statements(tree):
        match node:
            case ast.Import():
                names += [alias.name for alias in node.names]
            case ast.ImportFrom(module=str(module)):
                names += [module, *(f"{module}.{alias.name}" for alias in node.names)]
            case ast.AnnAssign(value=ast.Call(func=ast.Name(id="setting")) as declaration):
                del declaration.args[1:]  # the description
            case ast.Module() | ast.ClassDef() | ast.FunctionDef():
                node.body = [statement for statement in node.body if not _is_docstring(statement)]
    imports = [name for name in names if name.startswith("dhng.")]
    return _Code(_hash(ast.dump(tree, annotate_fields=False)), imports)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like ast.walk, but it stays out of expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def fingerprint(paths: Iterable[Path], whole: bool) -> str:
    """Compute a digest that changes when a file is added, removed or changed.

    Unless files are read `whole`, their sizes, times and ends stand for their content.
    """
    digest = hashlib.sha256()
    for path in paths:
        status = path.stat()
        digest.update(os.fsencode(path.name) + f"\0{status.st_size}\0".encode())
        with path.open("rb") as file:
            if whole or status.st_size <= 2 * _HASHED_BYTES:
                digest.update(hashlib.file_digest(file, "sha256").digest())
                continue
            digest.update(f"{status.st_mtime_ns} {status.st_ctime_ns}".encode() + file.read(_HASHED_BYTES))
            file.seek(-_HASHED_BYTES, os.SEEK_END)
            digest.update(file.read())
    return digest.hexdigest()
