"""Fetch every public address, second choices too, and fail if one does not send what dhng expects.

This contacts the publishers, so it runs on a schedule and is no part of .ci/run. It keeps nothing.
"""

import os
import sys
import tempfile
from pathlib import Path

from dhng.errors import InputError
from dhng.io.download.sources import MIRROR_VARIABLE, SOURCES
from dhng.io.download.transfer import download


def check(retries: int = 3) -> int:
    """The number of addresses that failed."""
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        for name in SOURCES:
            source = SOURCES[name].at(os.environ.get(MIRROR_VARIABLE))
            for address in source.addresses:
                try:
                    size = download(source, address, Path(folder), retries=retries).stat().st_size
                    print(f"ok     {name}: {address.url} ({size:,} bytes)", flush=True)
                except InputError as error:
                    print(f"FAILED {name}: {error}", flush=True)
                    failures += 1
    return failures


if __name__ == "__main__":
    sys.exit(1 if check() else 0)
