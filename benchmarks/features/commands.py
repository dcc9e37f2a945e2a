"""The commands, each in a process of its own."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from benchmarks.features import daily_files
from benchmarks.features.inputs import PROJECT, Inputs
from benchmarks.features.timing import Comparison


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    public = inputs.folder / "public"
    markets = PROJECT / "config" / "markets"
    reference = PROJECT / "results" / "reference"
    inputs.fit.save(inputs.scratch / "fit.json")
    for size in (1, 100_000):
        book = inputs.book(size)
        columns = ["kind", "spot", "strike", "days", "rate", "h", "eta"]
        pd.DataFrame({name: book[name] for name in columns}).to_csv(
            inputs.scratch / f"{size}.csv", index=False
        )
    commands = {
        "`dhng price`, one option": ["price", "1.csv", "--params", "fit.json"],
        "`dhng price`, 100,000 options": ["price", "100000.csv", "--params", "fit.json"],
        "`dhng fit`, the VIX": ["fit", "--data", public],
        "`dhng fit`, Bitcoin": [
            "fit",
            "--data",
            inputs.folder / "bitcoin",
            "--config",
            markets / "bitcoin.yaml",
        ],
        "`dhng filter`, the VIX": [
            "filter",
            "--data",
            public,
            "--params",
            "dhng_vix",
            "--save",
            "daily.json",
        ],
        "`dhng smile`, one chain": ["smile", inputs.chain_file, "--params", "daily.json"],
        "`dhng read`, one chain": ["read", "options", inputs.chain_file],
        "`dhng select`, the chains of 2019": ["select", *inputs.chain_files, "--data", public],
        "`dhng check`, the public folder": ["check", public],
        "`dhng check`, the NIFTY": ["check", inputs.folder / "nifty", "--config", markets / "nifty.yaml"],
        "`dhng diff`": ["diff", reference, reference],
    }
    start = partial(inputs.run_python, "-c", "import numba, pandas")
    for name, words in commands.items():
        yield Comparison(name, partial(inputs.run_dhng, *words), "Importing numba and pandas", start)
    yield Comparison(
        name=f"`dhng check`, {daily_files.DAYS} daily files with {daily_files.QUOTES:,} invented quotes",
        work=partial(_check_invented, inputs, "daily"),
        yardstick_name="The same quotes in one file",
        yardstick=partial(_check_invented, inputs, "whole"),
        goal=1,
    )


def _check_invented(inputs: Inputs, folder: str) -> None:
    """Check one of the folders. They are written in the first turn, which is not timed."""
    config = inputs.scratch / daily_files.CONFIG_NAME
    if not config.exists():
        daily_files.write_folders(inputs.scratch)
    inputs.run_dhng("check", folder, "--config", config)
