"""Checking a download with the readers that a run would use on it."""

from pathlib import Path

import pandas as pd

from dhng.errors import InputError
from dhng.io.daily.identity import DESCRIPTIONS, role_of_values
from dhng.io.daily.series_file import SeriesFile
from dhng.io.download.sources import PublicSource
from dhng.io.formats.tables import open_tables
from dhng.io.manifest import checksum
from dhng.io.monthly import layouts as monthly
from dhng.io.vendors.minneapolis import read_densities
from dhng.settings.market import MarketSettings
from dhng.settings.study import PredictorSettings

LAST_DAY = pd.Timestamp("2021-12-31")  # of the paper's sample


def check_content(source: PublicSource, path: Path) -> None:
    """Refuse a file that is not this source. It must have its final name, which hints at what it holds."""
    if source.sha256:
        if (found := checksum(path)) != source.sha256:
            raise InputError(f"{path}: has the SHA-256 {found}, and not {source.sha256}")
    elif source.role == "densities":
        read_densities(open_tables(path)[0])
    elif kind := monthly.PUBLICATIONS.get(source.role):
        tables = filter(kind.fits, open_tables(path))
        if not any(len(kind.read(table, PredictorSettings())) for table in tables):
            raise InputError(f"{path}: has none of the expected columns")
    else:
        _check_daily(source, path)


def _check_daily(source: PublicSource, path: Path) -> None:
    file = SeriesFile(open_tables(path)[0], MarketSettings()).take_all()
    if source.role not in file.columns:
        raise InputError(f"{path}: does not hold {DESCRIPTIONS[source.role]}")
    values, is_cboe = file.columns[source.role].values.dropna(), file.layout.name == "cboe"
    if is_cboe and (found := role_of_values(values, is_cboe)) not in (source.role, None):
        raise InputError(f"{path}: holds {DESCRIPTIONS[str(found)]}")
    if not file.is_daily:
        raise InputError(f"{path}: has no row for most days")
    if source.since and values.index[0] > pd.Timestamp(source.since):
        raise InputError(f"{path}: starts on {values.index[0]:%Y-%m-%d}, and not by {source.since}")
    if source.since and values.index[-1] < LAST_DAY:
        raise InputError(f"{path}: ends on {values.index[-1]:%Y-%m-%d}, before {LAST_DAY:%Y-%m-%d}")
