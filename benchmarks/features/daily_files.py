"""Two data folders with the same invented quotes: in a file for each day, and in one large file."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from benchmarks.scale import RATE, invent_batches, invent_market

DAYS = 353
QUOTES = 5_000_000
CONFIG_NAME = "invented.yaml"
_CONFIG = f"""\
market: {{name: Invented, series: [index, rate], constant_rate: {RATE}, files: {{index: index.csv}}}}
"""


def write_folders(parent: Path) -> None:
    """Write the folders `daily` and `whole`, of about 0.8 GB each, and their config."""
    daily = parent / "daily"
    whole = parent / "whole"
    market = invent_market()
    for folder in (daily, whole):
        folder.mkdir()
        market["close"].to_csv(folder / "index.csv")
    quotes = pa.concat_tables(invent_batches(market[-DAYS:], QUOTES, growth=1))
    options = csv.WriteOptions(quoting_style="none")
    csv.write_csv(quotes, whole / "quotes.csv", options)
    first = 0
    for day in pc.value_counts(quotes["date"]).to_pylist():
        csv.write_csv(quotes.slice(first, day["counts"]), daily / f"quotes_{day['values']}.csv", options)
        first += day["counts"]
    (parent / CONFIG_NAME).write_text(_CONFIG)
