"""Feed damaged tables and documents to the readers, for which the only exception allowed is InputError.

    python -m tests.fuzz.readers [--seconds 90] [--first-seed 0] [tables] [documents]

It is no part of the test suite. Each failure is printed with the seed that repeats it.
"""

import argparse
import gzip
import io
import itertools
import json
import random
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import suppress
from pathlib import Path

import pandas as pd

from dhng.documents import load_document, parse_value
from dhng.errors import DataWarning, InputError
from dhng.io.formats import text
from dhng.io.formats.opening import open_tables
from dhng.model.parameter_file import load_error_parameters, load_parameters
from tests.io.formats.dialects import PACKINGS, write_known
from tests.io.formats.test_tables import CLEAN, SAVED
from tests.model.test_parameter_file import CLEAN as PARAMETERS
from tests.test_documents import CHAIN, LAUGHS, TEXT

SLOW_SECONDS = 2
WORDS = (
    "1e999 9e99 -0 99999999999 0000-00-00 2021-02-30 9999-12-31 25:61 23:00+99:99 T01:00:00Z 0x 0b_ sep= nan "
    "inf .inf ² ٣ 年 \u2028 \x85 \ufeff \\U99999999 \\ud800 %YAML --- << *a0 &a0 !!int !!map"
)
TOKENS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"',;|#%$()-+.:/[]{}&*!?<>=\\\x1a\x81\xff"),
    *WORDS.split(" "),
]


def damaged(content, chance):
    data = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        start = chance.randint(0, len(data))
        token = chance.choice(TOKENS)
        token = token.encode() if isinstance(token, str) else token
        length, piece = chance.choice(
            [
                (0, token),
                (len(token), token),
                (chance.randint(1, 12), token),
                (1, chance.randbytes(1)),
                (1, chance.randbytes(1)),
                (chance.randint(1, 30), b""),
                (0, data[chance.randint(0, len(data)) :][:60]),
                (len(data), b"") if chance.random() < 0.3 else (0, token * chance.choice([3, 300, 9000])),
            ]
        )
        data[start : start + length] = piece
    return bytes(data)


def table_samples():
    frame = pd.read_csv(io.StringIO(CLEAN), parse_dates=["date"])
    stata = io.BytesIO()
    frame.to_stata(stata, time_stamp=pd.Timestamp("2020-01-01").to_pydatetime())
    saved = [content.encode() if isinstance(content, str) else content for content in SAVED.values()]
    return [*saved, stata.getvalue(), frame.to_parquet(), frame.to_parquet(compression=None)]


def document_samples():
    fit = {"format": "dhng-fit", "parameters": {"beta": 0.5}, "estimation": {"converged": True}, "rho": [1]}
    config = (Path(__file__).parents[2] / "config" / "config.yaml").read_text(encoding="utf-8")
    texts = [
        TEXT,
        PARAMETERS,
        PARAMETERS + "theta: [0.5]\nsigma_e: 1\n",
        LAUGHS[:90],
        CHAIN[:90],
        config[:900],
    ]
    return [sample.encode() for sample in (*texts, json.dumps(fit), "a: &a0 {x: 1}\nb: {<<: *a0}\n")]


def try_table(path, samples, chance):
    known = write_known(chance.getrandbits(32), packed=False).content
    content = damaged(chance.choice([known, chance.choice(samples)]), chance)
    if chance.random() < 0.2:
        content = chance.choice(list(PACKINGS.values()))(content)
        content = damaged(content, chance) if chance.random() < 0.8 else content
    path.write_bytes(content)
    text._SMALL_BYTES = chance.choice([1, 2**16])
    text.BLOCK_BYTES = chance.choice([997, 2**20])
    for table in open_tables(path):
        block = table.read()
        str((table.ends_mid_line, table.describe_columns()))
        for column in table.labels[:8]:
            table.headings(column)
            for convert, options in (
                (block.numbers, {"percent": 1}),
                (block.dates, {"monthly": chance.random() < 0.3}),
                (block.text, {}),
                (block.written, {}),
            ):
                with suppress(InputError):
                    convert(column, **options)


def try_document(path, samples, chance):
    content = damaged(chance.choice(samples), chance)
    parse_value(content[:60].decode(errors="replace"))
    if chance.random() < 0.2:
        content = chance.choice([gzip.compress(content, mtime=0), content.decode("latin1").encode("utf-16")])
        content = damaged(content, chance) if chance.random() < 0.5 else content
    path.write_bytes(content)
    chance.choice([load_document, load_parameters, load_parameters, load_error_parameters])(path)


TARGETS = {"tables": (try_table, table_samples), "documents": (try_document, document_samples)}


def fuzz(target, seconds, first_seed, folder):
    """The number of distinct failures."""
    attempt = TARGETS[target][0]
    samples = TARGETS[target][1]()
    failures = set()
    refused = 0
    end = time.process_time() + seconds
    for seed in itertools.count(first_seed):
        path = folder / f"{target}-{seed}"
        start = time.process_time()
        failure = None
        try:
            attempt(path, samples, random.Random(seed))
        except InputError as error:
            refused += 1
            if "\n" in str(error) or path.name not in str(error):
                failure = "message", f"is not one line that names the file: {str(error)[:200]!r}"
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "dhng" in frame.filename] or frames
            failure = f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}", str(error)[:200]
        if (taken := time.process_time() - start) > SLOW_SECONDS:
            failure = f"{taken:.0f} seconds", ""
        if failure and failure[0] not in failures:
            failures.add(failure[0])
            print(f"{target}, seed {seed}:", *failure, flush=True)
        path.unlink(missing_ok=True)
        if time.process_time() > end:
            break
    print(f"{target}: {seed - first_seed + 1:,} files, {refused:,} refused, {len(failures)} failures")
    return len(failures)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", default=list(TARGETS))
    parser.add_argument("--seconds", type=float, default=90, help="of CPU time, for each target")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", DataWarning)
    with tempfile.TemporaryDirectory() as scratch:
        counts = [
            fuzz(name, arguments.seconds, arguments.first_seed, Path(scratch)) for name in arguments.targets
        ]
    sys.exit(any(counts))
