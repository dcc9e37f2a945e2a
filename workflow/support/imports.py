"""Which library modules a script depends on, found without running it."""

import ast
import importlib.util
from functools import cache
from pathlib import Path

_SPEC = importlib.util.find_spec("dhng")
if _SPEC is None or _SPEC.origin is None:
    raise ModuleNotFoundError("dhng is not installed here: run `make env`, then `. .venv/bin/activate`")
_SOURCE = Path(_SPEC.origin).parent.parent


@cache
def _imported(path: Path) -> frozenset[Path]:
    names: list[str] = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    files = (_SOURCE / f"{name.replace('.', '/')}.py" for name in names if name.startswith("dhng."))
    return frozenset(file for file in files if file.is_file())


def library_modules(script: Path) -> list[str]:
    """The files of all dhng modules that `script` imports, directly or through others."""
    found: set[Path] = set()
    pending = [script]
    while pending:
        new = _imported(pending.pop()) - found
        found |= new
        pending += new
    return sorted(map(str, found))
