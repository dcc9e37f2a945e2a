"""Option files and companion tables as tidy frames, before any selection."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from dhng.checks.findings import notify
from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.options.attrition import Attrition
from dhng.io.options.companions import read_companions
from dhng.io.options.inputs import Input, describe_loss, name_tables, open_inputs
from dhng.io.options.quotes import NUMBERS, read_quotes
from dhng.io.options.spill import Spill, rows, sort_quotes
from dhng.settings.market import PAPER_MARKET, MarketProfile
from dhng.settings.options import ReadingSettings


def tidy_quotes(
    paths: Iterable[StrPath], reading: ReadingSettings | None = None, profile: MarketProfile = PAPER_MARKET
) -> Iterator[pd.DataFrame]:
    """The plain options on the index, sorted and without doubled rows, in frames of bounded size."""
    reading = reading or ReadingSettings()
    sources = _inputs(paths, reading, profile, "option quotes")
    attrition, count = Attrition(), 0
    with Spill() as spill:
        for source in sources:
            for quotes in read_quotes(source, profile, attrition):
                spill.add(quotes)
        for period in spill.periods():
            quotes, doubled, _ = sort_quotes(period)
            frame = quote_frame(rows(quotes, attrition.remove(quotes, doubled=doubled)))
            count += len(frame)
            yield frame.assign(dhng_simulated=1) if any(s.is_simulated for s in sources) else frame
    removed = attrition.describe()
    if not count:
        cause = describe_loss(sources, attrition)
        raise InputError(f"{name_tables(sources)}: has no quotes of {profile.name} options; {cause}")
    if removed:
        notify(f"left out quotes: {removed}")


def tidy_companion(
    layout: str,
    paths: Iterable[StrPath],
    reading: ReadingSettings | None = None,
    profile: MarketProfile = PAPER_MARKET,
) -> pd.DataFrame:
    """The index's rows of secprd, zerocd, idxdvd or fwdprd. Rates are annual, continuous and decimal."""
    reading = reading or ReadingSettings()
    sources = _inputs(paths, reading, profile, layout)
    frame = read_companions(sources, profile.exchange).get(layout)
    if frame is None:
        raise InputError(f"{sources[0].table.name}: has no usable rows")
    if "am" in frame:
        frame = frame.assign(am=frame["am"].map({1: "am", 0: "pm"})).rename(columns={"am": "settlement"})
    return frame.assign(dhng_simulated=1) if any(source.is_simulated for source in sources) else frame


def _inputs(
    paths: Iterable[StrPath], reading: ReadingSettings, profile: MarketProfile, kind: str
) -> list[Input]:
    inputs = open_inputs(paths, reading, profile.exchange)
    fitting = [
        source for source in inputs if kind == (source.layout if source.is_companion else "option quotes")
    ]
    if not fitting:
        found = f"{inputs[0].table.name} is {inputs[0].layout}; " if inputs else ""
        raise InputError(f"{found}none of the files holds {kind}")
    return fitting


def quote_frame(quotes: np.ndarray) -> pd.DataFrame:
    columns = {
        "date": quotes["date"],
        "expiry": quotes["expiry"],
        "settlement": np.where(quotes["am"], "am", "pm"),
        "root": quotes["root"].astype(str),
        "kind": np.where(quotes["put"], "put", "call"),
    }
    return pd.DataFrame(columns | {name: quotes[name] for name in NUMBERS})
