"""What a data folder holds, judged by content. Of option extracts, only the header is read."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dhng.errors import InputError
from dhng.files import StrPath
from dhng.io.daily.folder import MarketFiles, check_complete, stated_paths
from dhng.io.daily.identity import TERM_STRUCTURE, role_of_name
from dhng.io.daily.vendors import SIMULATED_MARK
from dhng.io.formats.header import is_value
from dhng.io.formats.tables import Table, TableOptions
from dhng.io.options.recognition import recognise, recognise_surface
from dhng.io.vendors.historicaloptiondata import is_by_product
from dhng.io.vendors.optionmetrics import COMPANIONS
from dhng.io.walk import data_tables, walk
from dhng.settings.market import SERIES, MarketSettings

_OPTION_NAME = re.compile(r"opprcd|optsum|option|chain|quotes|spx_eod|secprd|zerocd|idxdvd|fwdprd", re.I)
_OPTION_COLUMN = re.compile(
    r"(option)?(strike|strk).{0,8}|exerciseprice|cpflag|putcall|callput|bestbid|exdate"
)
_HASHED_BYTES = 2**16


@dataclass
class Inventory:
    """Each list holds paths under `folder`.

    series     the market's index, total return, rate and VIX
    vix_terms  VIX9D, VIX3M and VIX6M
    skew       Cboe's SKEW
    densities  the Minneapolis Fed's statistics of risk-neutral densities
    options    quotes and their companion tables
    surfaces   implied-volatility surfaces, each with its layout
    other      everything else, such as monthly predictors
    """

    folder: Path
    series: list[Path] = field(default_factory=list)
    vix_terms: list[Path] = field(default_factory=list)
    skew: list[Path] = field(default_factory=list)
    densities: list[Path] = field(default_factory=list)
    options: list[Path] = field(default_factory=list)
    surfaces: dict[Path, str] = field(default_factory=dict)
    other: list[Path] = field(default_factory=list)
    # For each of `other`, its tables' headers, so that no one need open it again to know what it is.
    tables: dict[Path, list[Table]] = field(default_factory=dict)
    has_vix: bool = True  # a simulated market has one
    market_is_simulated: bool = True
    options_are_simulated: bool = True

    def panel_surfaces(self, use: str, is_papers: bool) -> list[Path]:
        """Return the files of the surface that is the run's option panel, under the setting surface.use.

        The published coefficients come before a grid. Of grids, only OptionMetrics' is known to be daily.
        """
        if self.market_is_simulated or use == "never" or (use == "auto" and (self.options or not is_papers)):
            return []
        grids = ("vsurfd", "surface", "panel") if use == "always" else ("vsurfd",)
        published = [path for path, layout in self.surfaces.items() if layout == "coefficients" and is_papers]
        return published or [path for path, layout in self.surfaces.items() if layout in grids]


def take_inventory(
    folder: StrPath,
    settings: MarketSettings | None = None,
    mapping: Mapping[str, Any] | None = None,
    skip: Iterable[StrPath] = (),
) -> Inventory:
    """Sort a folder's files, and refuse one on which a run would silently differ from what its owner expects.

    `mapping` is the setting reading.columns. `skip` names files and folders to leave out.
    """
    settings, inventory = settings or MarketSettings(), Inventory(Path(folder))
    market, stated = MarketFiles(), stated_paths(inventory.folder, settings)
    quotes: dict[bool, Path] = {}  # a file of quotes, by whether it is simulated
    for path in walk(inventory.folder, settings.ignore, skip):
        is_stated, known, unknown = path in stated, False, []
        for table in _open(path, settings, mapping):
            if is_by_product(table):
                continue
            if layout := recognise(table, mapping):
                inventory.options += [path] * (inventory.options[-1:] != [path])
                if layout not in COMPANIONS:
                    quotes.setdefault(table.has(SIMULATED_MARK), path)
            elif layout := recognise_surface(table):
                inventory.surfaces.setdefault(path, layout)
            elif not _add_series(market, table, settings, is_stated):
                unknown.append(table)
                continue
            known = True
        if not known and not is_stated:
            inventory.tables[path] = unknown
    market.assign(inventory.folder, settings)
    terms = [file for file in market.recognised if file.series.keys() & set(TERM_STRUCTURE)]
    inventory.vix_terms = sorted({file.path for file in terms})
    inventory.skew = sorted({file.path for file in market.recognised if "skew" in file.series})
    inventory.densities = sorted(set(market.densities))
    inventory.series = sorted({file.path for file in market.used})
    # A file may prove to be a vintage of a known series, or be known but passed over for market.files.
    inventory.tables |= {file.path: [] for _, file in market.superseded()}
    inventory.other = sorted(
        inventory.tables.keys() - {*inventory.series, *inventory.vix_terms, *inventory.skew}
    )
    inventory.options_are_simulated = False not in quotes
    if inventory.series or inventory.options or any(file.layout[:4] == "crsp" for file in market.recognised):
        inventory.has_vix = bool(market.by_need["vix"])
        check_complete(
            inventory.folder, market, [need for need in SERIES if need != "vix" or inventory.has_vix]
        )
        inventory.market_is_simulated = market.used[0].simulated
    _check_options(inventory, quotes)
    return inventory


def fingerprint(paths: Iterable[Path], whole: bool) -> str:
    """Changes when a file is added, removed or changed, whatever its time of modification.

    Unless files are read `whole`, their sizes, times and ends stand for their content.
    """
    digest = hashlib.sha256()
    for path in paths:
        status = path.stat()
        digest.update(os.fsencode(path.name) + f"\0{status.st_size}\0".encode())
        with path.open("rb") as file:
            if whole or status.st_size <= 2 * _HASHED_BYTES:
                digest.update(hashlib.file_digest(file, "sha256").digest())
                continue
            digest.update(f"{status.st_mtime_ns} {status.st_ctime_ns}".encode() + file.read(_HASHED_BYTES))
            file.seek(-_HASHED_BYTES, os.SEEK_END)
            digest.update(file.read())
    return digest.hexdigest()


def _open(path: Path, settings: MarketSettings, mapping: Mapping[str, Any] | None) -> list[Table]:
    def is_of_options(table: Table) -> object:
        return is_by_product(table) or recognise(table, mapping)

    is_expected = bool(_OPTION_NAME.search(path.name) or role_of_name(path.name))
    try:
        return data_tables(path, TableOptions.of(settings), is_expected, is_of_options)
    except (InputError, OSError) as error:
        cause = f"{path}: {error.strerror}" if isinstance(error, OSError) else str(error)
        raise InputError(
            f"{cause}. To run without this file, remove it or list it in market.ignore"
        ) from None


def _add_series(market: MarketFiles, table: Table, settings: MarketSettings, is_stated: bool) -> bool:
    if not is_stated and _looks_like_options(table):
        raise InputError(
            f"{table.name}: looks like option quotes, but no known layout has the columns "
            f"{table.describe_columns()}. Map them in reading.columns; or, to run without this file, "
            "remove it or list it in market.ignore"
        )
    return table.has_rows and market.add(table, settings, is_stated)


def _looks_like_options(table: Table) -> bool:
    columns = table.columns
    has_quotes = any("bid" in key for key in columns) and any(key.startswith("exp") for key in columns)
    named = _OPTION_NAME.search(table.member or table.path.name) and len(columns) > 4
    if not table.has_rows or not (named or has_quotes or any(map(_OPTION_COLUMN.fullmatch, columns))):
        return False
    # A quote has at least a date or an expiry, a strike and a price. A list of variables has fewer numbers.
    try:
        block = next(table.blocks(), None)
    except InputError:
        return True
    cells = (block.distinct(table.at(i))[0][:20] for i in range(len(columns))) if block else ()
    return sum(any(map(is_value, column)) for column in cells) >= 3


def _check_options(inventory: Inventory, quotes: Mapping[bool, Path]) -> None:
    if inventory.options and not quotes:
        raise InputError(
            f"{inventory.options[0]}: is a companion table of OptionMetrics, but {inventory.folder} has no "
            "option quotes; add opprcd, or list this file in market.ignore"
        )
    if len(quotes) > 1:
        raise InputError(
            f"{quotes[True]}: is simulated, but {quotes[False]} is real; remove the simulated files"
        )
    if False in quotes and inventory.market_is_simulated:
        raise InputError(
            f"{inventory.series[0]}: is simulated, but the options in {quotes[False]} are real; replace the "
            "market files with real ones"
        )
