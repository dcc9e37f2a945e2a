"""The digests that decide on reruns: of the code that a script imports, and of a user's files."""

import ast
import hashlib
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import dhng

_SOURCE = Path(dhng.__file__).parent.parent
_HASHED_BYTES = 2**16


def _file(module: str) -> Path:
    path = _SOURCE.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like ast.walk, but it stays out of expressions, which are most of a tree."""
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements(child)


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _parse(path: Path) -> tuple[str, frozenset[Path]]:
    """Return a file's code without comments, docstrings or layout, and the files of dhng that it imports."""
    tree = ast.parse(path.read_bytes())
    names = []
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not _is_docstring(statement)]
    files = (_file(name) for name in names if name.startswith("dhng."))
    return ast.dump(tree, annotate_fields=False), frozenset(file for file in files if file.is_file())


@cache
def source_digest(script: Path, *modules: str) -> str:
    """Hash the code of `script`, `modules`, and all that they import from dhng, directly or not."""
    found = set(map(_file, modules))
    pending = [script, *found]
    while pending:
        new = _parse(pending.pop())[1] - found
        found |= new
        pending += new
    code = "".join(_parse(path)[0] for path in (script, *sorted(found)))
    return hashlib.sha256(code.encode()).hexdigest()[:12]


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
