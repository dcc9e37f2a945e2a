"""Writing files so that an interrupted write never leaves a partial one under its final name."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

StrPath = str | os.PathLike[str]

PARTIAL = ".partial-"


@contextmanager
def atomic(path: StrPath) -> Iterator[Path]:
    """Yield a hidden path with the same suffix, and move it to `path` once the block has succeeded."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{PARTIAL}{os.getpid()}-{target.name}")
    try:
        yield partial
        partial.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(partial)):
            error.filename = str(target)
        raise
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: StrPath, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_json(path: StrPath, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, allow_nan=False) + "\n")


def read_json(path: StrPath) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_frame(path: StrPath, frame: "pd.DataFrame") -> None:
    """Write Parquet (index kept) or CSV (index dropped), by the suffix."""
    with atomic(path) as partial:
        if partial.suffix == ".parquet":
            frame.to_parquet(partial)
        else:
            frame.to_csv(partial, index=False, lineterminator="\n")
