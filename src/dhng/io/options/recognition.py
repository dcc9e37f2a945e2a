"""Finding the tables of options among files, and telling their layouts from their headers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from dhng.checks.findings import Origin
from dhng.checks.quote_terms import parse_symbol
from dhng.files import StrPath
from dhng.io.formats.opening import data_tables, open_tables
from dhng.io.formats.table import Table
from dhng.io.options.layout import Layout, OptionTable
from dhng.io.vendors import cboe_options, historicaloptiondata, optionmetrics, optionsdx, yfinance
from dhng.io.walk import walk
from dhng.settings.config import Config
from dhng.settings.options import ReadingSettings


class Mapped(Layout):
    """Any other layout: one with the fields' own names, or with those that reading.columns maps."""

    name = "mapped"
    marks = "strike bid ask"
    columns: ClassVar = {
        "price": "price close settle settlement_price last",
        "symbol": "symbol option_symbol contract",
    }

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        found = super().find_columns(table, reading, side)
        if "price" in found and not found.keys() & {"bid", "ask"}:
            found["bid"] = found["ask"] = found["price"]
        elif found.get("price") != found.get("bid"):
            found.pop("price", None)
        is_guess = (symbol := found.get("symbol", "")) not in ("", reading.columns.get("symbol"))
        if is_guess and (found.keys() >= {"expiry", "kind"} or not parse_symbol(table.first_cell(symbol))):
            del found["symbol"]
        return found

    def check(self, source: OptionTable) -> None:
        # A tidy file, such as `dhng read` prints, needs none of the mapping that its raw file did.
        mapped = source.reading.columns.values()
        if self.missing(source.by_side["c"]) or any(map(source.table.has, mapped)):
            for column in mapped:
                source.table.label(column)


LAYOUTS: dict[str, Layout] = {
    layout.name: layout()
    for layout in (
        optionmetrics.Opprcd,
        *(cboe_options.Optsum, cboe_options.DataShopOptsum, cboe_options.DataShop),
        *(historicaloptiondata.LevelTwo, optionsdx.OptionsDX),
        *(cboe_options.QuoteTable, cboe_options.QuoteJson, yfinance.OptionChain, Mapped),
    )
}

# Of implied-volatility surfaces: each field's spellings. `dtm` are calendar days, and `days` trading days.
SURFACES = {
    "coefficients": {"date": "dates date", **{f"b{i}": f"beta_{i}" for i in range(1, 6)}},
    "vsurfd": optionmetrics.VSURFD,
    # What `dhng select` prints.
    "panel": {name: name for name in ("date", "implied_vol", "strike", "dtm", "days", "years", "forward")},
    "surface": {
        **{name: name for name in ("date", "strike", "log_strike_over_spot", "dtm", "years", "expiry")},
        **{"implied_vol": "implied_vol implied_volatility iv", "forward": "forward"},
    },
}


def recognise(table: Table, reading: ReadingSettings) -> str | None:
    """Return the table's key in LAYOUTS, or its name as one of OptionMetrics' companions, if it has one.

    A table that is plainly of a layout but lacks a column is recognised, so that reading it says what is
    missing and it is not passed over.
    """
    marked = [layout for layout in LAYOUTS.values() if layout.is_marked(table)] + [LAYOUTS["mapped"]]
    found = {}
    for layout in marked:
        found[layout] = layout.find_columns(table, reading)
        if not layout.missing(found[layout]):
            return layout.name
    for layout, columns in found.items():
        # A column called close or price could be the index's, beside a surface.
        is_guess = "price" in columns and "price" not in reading.columns
        is_priced = layout.name != "mapped" or (not is_guess and ("bid" in columns or "ask" in columns))
        if is_priced and ({"strike", "expiry"} <= columns.keys() or len(layout.missing(columns)) <= 2):
            return layout.name
    return optionmetrics.recognise_companion(table)


def recognise_surface(table: Table) -> str | None:
    """Return the table's key in SURFACES, if it has a surface's coefficients, or volatilities on a grid."""
    for name, spellings in SURFACES.items():
        found = surface_columns(table, name).keys()
        if name == "coefficients" and len(found) == len(spellings) == len(table.columns):
            return name
        needs = [{"date"}, {"implied_vol"}, {"strike", "log_strike_over_spot"}, {"dtm", "years", "expiry"}]
        if all(found & need for need in needs) and (name != "panel" or found == spellings.keys()):
            return name
    return None


def surface_columns(table: Table, layout: str) -> dict[str, str]:
    """Find the column of each field that a surface has."""
    found = {field: table.find(*spellings.split()) for field, spellings in SURFACES[layout].items()}
    return {field: column for field, column in found.items() if column}


def open_option_tables(
    paths: Iterable[StrPath], config: Config, layout_of: Callable[[Table], str | None] | None = None
) -> list[OptionTable]:
    """Open the tables that have a layout, in the order of their names. A named file must hold one."""
    found: dict[tuple[Path, str | None, str | None], OptionTable] = {}
    layout_of = layout_of or (lambda table: recognise(table, config.reading))
    settings = replace(config.market, date_order=config.reading.date_order, encoding=config.reading.encoding)
    for path in sorted(paths, key=str):
        is_folder = path != "-" and Path(path).is_dir()
        for file in walk(Path(path)) if is_folder else [path]:
            tables = data_tables(Path(file), settings) if is_folder else open_tables(file, settings)
            ours = [(table, layout) for table in tables if (layout := layout_of(table))]
            if not ours and not is_folder:
                cause = f"no known option layout has the columns {tables[0].describe_columns()}"
                advice = "map them in reading.columns (--column FIELD=NAME)"
                Origin(file).refuse("unknown_layout", cause, advice)
            for table, layout in ours:
                key = (table.path.resolve(), table.member, table.sheet)
                found.setdefault(key, OptionTable(len(found), table, layout, config.reading, config.market))
    return list(found.values())


def tables_of(kind: str, sources: Sequence[OptionTable]) -> list[OptionTable]:
    """Return the tables of option quotes, or of one companion, and refuse files that have none."""
    layouts = [*LAYOUTS, "own"] if kind == "option quotes" else [kind]
    if not (fitting := [source for source in sources if source.layout in layouts]):
        found = f"{sources[0].table.name} is {sources[0].layout}; " if sources else ""
        Origin().refuse("no_table", f"{found}none of the files holds {kind}")
    return fitting
