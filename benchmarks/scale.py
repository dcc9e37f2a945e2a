"""Time and peak memory of the option selection, by the size of an invented 26-column opprcd extract.

    python benchmarks/scale.py                      # 2.5, 5, 10 and 25 million rows; needs 6 GB of disk
    python benchmarks/scale.py 1 2.5 --form gz --order shuffled

Like the real SPX extract, each covers 1996-2021 and has some 25 times as many rows a day at the end as at the
start, so that a larger one has larger days. Each is selected in a fresh process, whose start-up is counted.
"""

import argparse
import gzip
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from dhng.calendar import as_days, weekday
from dhng.settings.market import PAPER_MARKET

RATE = 0.03
DIVIDEND = 0.018
WEEKS = np.array([1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 21, 25, 39, 52, 78, 104])  # to each day's expiries
FRIDAY = 4
BATCH_ROWS = 250_000


def invent_market() -> pd.DataFrame:
    days = PAPER_MARKET.exchange.sessions("1996-01-04", "2021-12-31")
    returns = np.random.default_rng(0).normal(3e-4, 0.008, len(days))
    columns = {"close": (620 * np.exp(returns.cumsum())).round(2), "price_return": returns}
    return pd.DataFrame(columns | {"total_return": returns + DIVIDEND / 252, "rate": RATE / 252}, index=days)


def invent_batches(
    market: pd.DataFrame, size: int, shuffled: bool = False, growth: float = 25
) -> Iterator[pa.Table]:
    """Invent `size` rows, of which the market's last day has `growth` times as many as its first."""
    from scipy.special import ndtr

    random = np.random.default_rng(1)
    weights = growth ** np.linspace(0, 1, len(market))
    ends = np.rint(size * weights.cumsum() / weights.sum()).astype(int)
    counts = np.diff(ends, prepend=0)
    for first in range(0, size, BATCH_ROWS):
        row = np.arange(first, min(first + BATCH_ROWS, size))
        if shuffled:
            row = row * 15_485_863 % size  # a prime, so every row is met once
        day = np.searchsorted(ends, row, side="right")
        strikes = -(-counts[day] // (2 * len(WEEKS)))
        pair, put = np.divmod(row - ends[day] + counts[day], 2)
        term, step = np.divmod(pair, strikes)
        date = as_days(market.index)[day]
        spot = market["close"].to_numpy()[day]
        friday = date + (FRIDAY - weekday(date)) + 7 * WEEKS[term]
        years = (friday - date).astype(int) / 365
        sign = 1 - 2 * put
        strike = np.rint(spot * (0.6 + 0.65 * (step + 0.5) / strikes))
        forward = spot * np.exp((RATE - DIVIDEND) * years)
        vol = 0.17 - 0.3 * np.log(strike / forward)
        d1 = np.log(forward / strike) / (vol * years**0.5) + vol * years**0.5 / 2
        price = sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - vol * years**0.5)))
        price *= np.exp(-RATE * years)
        density = np.exp(-(d1**2) / 2) / np.sqrt(2 * np.pi)
        traded = random.random(len(row)) < 0.3
        no_vol = sign * d1 > 3
        side = pc.if_else(put == 1, "P", "C")
        monthly = (friday - friday.astype("datetime64[M]")).astype(int) // 7 == 2
        code = pc.utf8_slice_codeunits(pc.replace_substring(pa.array(friday).cast(pa.string()), "-", ""), 2)
        parts = (pc.if_else(monthly, "SPX ", "SPXW "), code, side, as_text(1000 * strike), "")
        empty = pa.nulls(len(row), pa.string())
        greeks = {
            "impl_volatility": vol,
            "delta": sign * ndtr(sign * d1),
            "gamma": density / (spot * vol * years**0.5),
            "vega": spot * density * years**0.5,
            "theta": -spot * density * vol / (2 * years**0.5),
        }
        yield pa.table(
            {
                "secid": pa.repeat("108105.0", len(row)),
                "date": date,
                "symbol": pc.binary_join_element_wise(*parts),
                "symbol_flag": pa.repeat("1", len(row)),
                "exdate": friday + (monthly & (friday < np.datetime64("2015-02-01"))).astype(int),
                "last_date": pa.array(date, mask=~traded),
                "cp_flag": side,
                "strike_price": as_text(1000 * strike, ".0"),
                "best_bid": np.maximum(np.floor(20 * (0.99 * price - 0.05)), 0) / 20,
                "best_offer": np.ceil(20 * (1.01 * price + 0.05)) / 20,
                "volume": as_text(np.where(traded, random.lognormal(4, 2, len(row)), 0), ".0"),
                "open_interest": as_text(random.lognormal(6, 2, len(row)), ".0"),
                **{name: pa.array(values.round(6), mask=no_vol) for name, values in greeks.items()},
                "optionid": as_text(100_000_000 + row, ".0"),
                "cfadj": pa.repeat("1.0", len(row)),
                "am_settlement": as_text(monthly, ".0"),
                "contract_size": pa.repeat("100.0", len(row)),
                "ss_flag": pa.repeat("0", len(row)),
                "forward_price": empty,
                "expiry_indicator": pc.if_else(monthly, None, "w"),
                "root": empty,
                "suffix": empty,
            }
        )


def as_text(values: np.ndarray, ending: str = "") -> pa.Array:
    return pc.binary_join_element_wise(pa.array(values.astype(np.int64)).cast(pa.string()), ending, "")


def write_extract(path: Path, size: int, form: str, shuffled: bool) -> None:
    batches = invent_batches(invent_market(), size, shuffled)
    first = next(batches)
    if form == "parquet":
        with parquet.ParquetWriter(path, first.schema) as writer:
            writer.write_table(first)
            for batch in batches:
                writer.write_table(batch)
        return
    options = csv.WriteOptions(include_header=False, quoting_style="none")
    with gzip.open(path, "wb", compresslevel=1) if form == "gz" else path.open("wb") as file:
        file.write(",".join(first.column_names).encode() + b"\n")
        csv.write_csv(first, file, options)
        for batch in batches:
            csv.write_csv(batch, file, options)


def select(path: str) -> None:
    """Select from the extract, and print the summary with this process's time and peak memory."""
    import resource

    from dhng.panel.scope import Scope
    from dhng.panel.sources import build_panel

    summary = build_panel([path], Scope(invent_market())).summary
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    if (status := Path("/proc/self/status")).exists():  # on Linux, ru_maxrss starts at the parent's size
        peak = 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    print(json.dumps(summary | {"cpu": time.process_time(), "peak": peak}))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("millions", nargs="*", type=float, default=[2.5, 5, 10, 25])
    parser.add_argument("--form", choices=["csv", "gz", "parquet"], default="csv")
    parser.add_argument("--order", choices=["dated", "shuffled"], default="dated")
    parser.add_argument("--select", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.select:
        select(arguments.select)
        return
    print("| million rows | file, MB | selected | seconds | CPU seconds | seconds per million | peak MB |")
    print("|---:" * 7 + "|")
    for millions in arguments.millions:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"opprcd.{arguments.form}"
            size = round(millions * 1e6)
            write_extract(path, size, arguments.form, arguments.order == "shuffled")
            started = time.perf_counter()
            command = [sys.executable, __file__, "--select", str(path)]
            result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
            seconds = time.perf_counter() - started
            if result["quotes_read"] != size:
                sys.exit(f"read {result['quotes_read']:,} of {size:,} rows")
            print(
                f"| {millions:g} | {path.stat().st_size / 1e6:,.0f} | {result['count']:,} | {seconds:.1f} "
                f"| {result['cpu']:.1f} | {seconds / millions:.1f} | {result['peak'] / 1e6:,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
