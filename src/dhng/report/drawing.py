"""A figure from its files, labelled with what it rests on."""

from collections.abc import Iterable
from importlib import import_module

import pandas as pd
from matplotlib.figure import Figure

from dhng.files import StrPath, read_frame
from dhng.report import style
from dhng.report.run_results import read_facts
from dhng.settings.market import MarketSettings


@style.styled()
def drawn(function: str, facts_file: StrPath, frames: Iterable[str], market: MarketSettings) -> Figure:
    """Draw a figure with `function`, the full name of one in dhng.report.figures."""
    facts = read_facts(facts_file, market) | {"vix_name": market.vix_name}
    if facts["basis"] == "missing":
        return style.placeholder(facts["note"])
    module, _, name = function.rpartition(".")
    data = [read_frame(path) if path.endswith(".csv") else pd.read_parquet(path) for path in frames]
    figure = getattr(import_module(module), name)(facts, *data)
    style.label_basis(figure, facts)
    return figure
