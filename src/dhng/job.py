"""The context in which a workflow script runs. Importing it sets up the process, so it is imported first."""

import atexit
import gc
import io
import os
import signal
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import Any, TextIO

from dhng.errors import InputError
from dhng.messages import ERROR, describe, say

__all__ = ["job", "say"]

# Sums must not depend on the number of cores. A job that takes several threads divides its work itself.
for _library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ[f"{_library}_THREADS"] = "1"
signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a job at once, and without a traceback
# Collecting among the libraries' many lasting objects would slow the imports and the exit.
gc.set_threshold(200_000)
atexit.register(gc.freeze)


class _Tee(io.TextIOBase):
    def __init__(self, *streams: TextIO) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
            stream.flush()
        return len(text)


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Copy stderr to the rule's log, and end a failure with one line. The log has any traceback."""
    with (
        Path(snakemake.log[0]).open("w", encoding="utf-8", errors="backslashreplace") as log,
        redirect_stderr(_Tee(sys.stderr, log)),
    ):
        warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
        try:
            yield
        except Exception as error:
            with suppress(OSError), log:  # the disk may be full
                if isinstance(error, InputError | OSError):
                    say(ERROR + describe(error))
                else:  # a bug
                    say(f"{ERROR}{type(error).__name__}: {error}")
                    log.write(traceback.format_exc())
            sys.exit(1)
