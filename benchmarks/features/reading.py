"""Reading vendors' files."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import dhng
from benchmarks.features.inputs import PROJECT, Inputs
from benchmarks.features.timing import Comparison, Work


def with_pandas(paths: Iterable[Path]) -> Work:
    return lambda: [pd.read_csv(path) for path in paths]


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    public = inputs.folder / "public"
    daily = [public / name for name in ("GSPC.csv", "SP500TR.csv", "DTB3.csv", "VIX_History.csv")]
    shanghai = inputs.folder / "sse-50etf" / "option_data.csv.gz"
    config = PROJECT / "config" / "markets" / "sse50etf.yaml"
    for name, work, paths in (
        ("`load_data` on the public folder", partial(dhng.load_data, public), daily),
        ("`read_options` on one chain", partial(dhng.read_options, inputs.chain_file), [inputs.chain_file]),
        (
            "`read_options` on the chains of 2019",
            partial(dhng.read_options, inputs.chain_files),
            inputs.chain_files,
        ),
        (
            "`read_options` on Shanghai's options",
            partial(dhng.read_options, shanghai, config=config),
            [shanghai],
        ),
    ):
        yield Comparison(name, work, "`pandas.read_csv`", with_pandas(paths))
