"""Finding the tables of options among files, and telling their layouts from their headers."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from dhng.checks.findings import Origin
from dhng.files import StrPath
from dhng.io.formats.opening import data_tables, open_tables
from dhng.io.formats.table import Table
from dhng.io.options import generic
from dhng.io.options.layout import Layout
from dhng.io.options.tables import OptionTable
from dhng.io.vendors import cboe_options, historicaloptiondata, optionmetrics, optionsdx, yfinance
from dhng.io.walk import walk
from dhng.settings.config import Config
from dhng.settings.options import ReadingSettings

# In the order in which they are tried. To add a vendor, give it a module in dhng.io.vendors and a line here.
_WHOLE_QUOTES: tuple[Layout, ...] = (
    optionmetrics.Opprcd(),
    cboe_options.Optsum(),
    cboe_options.DataShopOptsum(),
    cboe_options.DataShop(),
    historicaloptiondata.LevelTwo(),
    optionsdx.OptionsDX(),
    cboe_options.QuoteTable(),
    cboe_options.QuoteJson(),
    yfinance.OptionChain(),
    generic.Mapped(),
)
LAYOUTS = {layout.name: layout for layout in (*_WHOLE_QUOTES, generic.Own(), generic.Book())}

# Of implied-volatility surfaces: each field's spellings. `dtm` are calendar days, and `days` trading days.
SURFACES = {
    "coefficients": {"date": "dates date"} | {f"b{i}": f"beta_{i}" for i in range(1, 6)},
    "vsurfd": optionmetrics.VSURFD,
    # What `dhng select` prints.
    "panel": {name: name for name in ("date", "implied_vol", "strike", "dtm", "days", "years", "forward")},
    "surface": {
        "date": "date",
        "strike": "strike",
        "log_strike_over_spot": "log_strike_over_spot",
        "dtm": "dtm",
        "years": "years",
        "expiry": "expiry",
        "implied_vol": "implied_vol implied_volatility iv",
        "forward": "forward",
    },
}


def recognise(table: Table, reading: ReadingSettings) -> str | None:
    """Return the table's key in LAYOUTS, or its name as one of OptionMetrics' companions, if it has one.

    A table that is plainly of a layout but lacks a column is recognised, so that reading it says what is
    missing and it is not passed over.
    """
    marked = [layout for layout in _WHOLE_QUOTES if layout.is_marked(table)] + [LAYOUTS["mapped"]]
    found = {}
    for layout in marked:
        found[layout] = layout.find_columns(table, reading)
        if not layout.missing(found[layout]):
            return layout.name
    for layout, columns in found.items():
        # A column called close or price could be the index's, beside a surface.
        is_guess = "price" not in reading.columns and columns.get("price") == columns.get("bid", "")
        is_priced = layout.name != "mapped" or (not is_guess and ("bid" in columns or "ask" in columns))
        if is_priced and ({"strike", "expiry"} <= columns.keys() or len(layout.missing(columns)) <= 2):
            return layout.name
    return optionmetrics.recognise_companion(table)


def recognise_any_quotes(table: Table, reading: ReadingSettings) -> str | None:
    """Do as `recognise` does, but also take dhng's own columns, which need not be whole quotes."""
    own = LAYOUTS["own"]
    columns = own.find_columns(table, reading)
    is_complete = not own.missing(columns)
    if is_complete and table.has("date", "strike", "days"):
        return own.name  # it was worked on, whatever columns of a vendor are left in it
    name = recognise(table, reading)
    if name in (None, "mapped"):
        return own.name if name or "strike" in columns else None
    layout = LAYOUTS.get(str(name))
    if is_complete and layout and layout.missing(layout.find_columns(table, reading)):
        return own.name
    return name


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
    for path in sorted(paths, key=str):
        is_folder = path != "-" and Path(path).is_dir()
        for file in walk(Path(path)) if is_folder else [path]:
            tables = data_tables(Path(file), config) if is_folder else open_tables(file, config)
            recognised = [(table, layout) for table in tables if (layout := layout_of(table))]
            if not recognised and not is_folder:
                cause = f"no known option layout has the columns {tables[0].describe_columns()}"
                advice = "map them in reading.columns (--column FIELD=NAME)"
                Origin(file).refuse("unknown_layout", cause, advice)
            for table, layout in recognised:
                key = (table.path.resolve(), table.member, table.sheet)
                found.setdefault(key, OptionTable(len(found), table, layout, config.reading, config.market))
    return list(found.values())


def tables_of(kind: str, sources: Sequence[OptionTable]) -> list[OptionTable]:
    """Return the tables of option quotes, or of one companion, and refuse files that have none."""
    layouts = LAYOUTS if kind == "option quotes" else [kind]
    if not (fitting := [source for source in sources if source.layout in layouts]):
        found = f"{sources[0].table.name} is {sources[0].layout}; " if sources else ""
        Origin().refuse("no_table", f"{found}none of the files holds {kind}")
    return fitting
