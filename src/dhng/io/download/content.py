"""Whether a download is what it should be, by the readers that a run would use on it."""

from pathlib import Path

import pandas as pd

from dhng.errors import InputError
from dhng.io.daily.identity import DESCRIPTIONS, role_of_values
from dhng.io.download.sources import Source
from dhng.io.formats.tables import open_tables
from dhng.io.monthly import layouts as monthly
from dhng.io.series import read_series_files
from dhng.io.vendors.minneapolis import read_densities
from dhng.settings.market import MarketSettings
from dhng.settings.study import PredictorSettings


def check_content(source: Source, path: Path) -> None:
    """The file must have its final name, which helps to tell what it holds."""
    if source.role == "densities":
        read_densities(open_tables(path)[0])
    elif kind := monthly.SOURCES.get(source.role):
        tables = filter(kind.fits, open_tables(path))
        if not any(len(kind.read(table, PredictorSettings())) for table in tables):
            raise InputError(f"{path}: has none of the expected columns")
    else:
        _check_daily(source, path)


def _check_daily(source: Source, path: Path) -> None:
    file = read_series_files(path, MarketSettings())[0]
    values = file.series.get(source.role)
    if values is None:
        raise InputError(f"{path}: does not hold {DESCRIPTIONS[source.role]}")
    if file.layout == "cboe" and (found := role_of_values(values, is_cboe=True)) not in (source.role, None):
        raise InputError(f"{path}: holds {DESCRIPTIONS[str(found)]}")
    if not file.is_daily:
        raise InputError(f"{path}: has no row for most days")
    if source.since and values.index[0] > pd.Timestamp(source.since):
        raise InputError(f"{path}: starts on {values.index[0]:%Y-%m-%d}, and not by {source.since}")
