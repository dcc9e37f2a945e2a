"""Which library modules a script depends on, found without running it."""

import ast
import importlib.util
from functools import cache
from pathlib import Path

_SPEC = importlib.util.find_spec("dhng")
if _SPEC is None or _SPEC.origin is None:
    raise ModuleNotFoundError("dhng is not installed here: run `make env`, then `. .venv/bin/activate`")
_SOURCE = Path(_SPEC.origin).parent.parent


def _file(module: str) -> Path:
    return _SOURCE / f"{module.replace('.', '/')}.py"


@cache
def _imported(path: Path) -> frozenset[Path]:
    names: list[str] = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    files = (_file(name) for name in names if name.startswith("dhng."))
    return frozenset(file for file in files if file.is_file())


def library_modules(script: Path, *modules: str) -> list[str]:
    """The files of `modules` and of all that they or `script` import from dhng, directly or not."""
    found = set(map(_file, modules))
    pending = [script, *found]
    while pending:
        new = _imported(pending.pop()) - found
        found |= new
        pending += new
    return sorted(map(str, found))
