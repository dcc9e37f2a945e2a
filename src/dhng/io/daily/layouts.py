"""A table's daily series, as far as its header, its name and its values identify them."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from dhng.checks.column import Column
from dhng.errors import InputError
from dhng.io.daily.identity import DESCRIPTIONS, role_of_values
from dhng.io.daily.offers import RETURNS, UNKNOWN, Offer, Offers, role_of_file
from dhng.io.daily.vendors import (
    SIMULATED_MARK,
    find_layout,
)
from dhng.io.formats.tables import Table
from dhng.settings.market import MarketSettings

# The roles that can meet each need, of which the first is that of a lone column of levels.
ROLES = {
    "index": ("close",),
    "total_return": ("total_return_index", "total_return"),
    "rate": ("rate_percent",),
    "vix": ("vix",),
}


@dataclass(frozen=True)
class SeriesFile:
    """What a table holds, by role: a key of identity.DESCRIPTIONS, one of RETURNS, or UNKNOWN."""

    path: Path
    name: str
    layout: str
    rows: int
    columns: dict[str, Column]
    notes: list[str] = field(default_factory=list)
    simulated: bool = False

    @property
    def series(self) -> dict[str, pd.Series]:
        """The values as written, without the blanks."""
        return {role: column.values.dropna() for role, column in self.columns.items()}

    @property
    def last_day(self) -> pd.Timestamp:
        return max(column.last_day for column in self.columns.values())

    def meets(self, need: str) -> bool:
        return any(role in self.columns for role in ROLES[need])

    @property
    def is_daily(self) -> bool:
        steps = [s.index.to_series().diff().dt.days.median() for s in self.series.values() if len(s) > 1]
        return not steps or min(steps) < 5


def as_file(offers: Offers, columns: dict[str, Column]) -> SeriesFile:
    table, rows = offers.table, len(offers.rows.block)
    columns = {role: column for role, column in columns.items() if len(column.values)}
    return SeriesFile(
        table.path, table.name, offers.layout, rows, columns, offers.notes, table.has(SIMULATED_MARK)
    )


def read_layout(table: Table, settings: MarketSettings) -> SeriesFile:
    """Every series that the header, the file's name or the values identify. A lone other is UNKNOWN."""
    if find_layout(table) is None:
        raise InputError(
            f"{table.name}: is in no known layout of daily series; its columns are "
            f"{table.describe_columns()}. Name the one to take with --column, or in market.columns"
        )
    offers = Offers(table, settings)
    used = [offer for offer in offers.all if offer.heading.role]
    columns = offers.identified([str(offer.heading.role) for offer in used])
    others = [offer for offer in offers.all if not offer.heading.role]
    if len(others) > 1:
        others = [offer for offer in others if offers.rows.has_numbers(offer.heading.column)]
    lone = [offer for offer in others if offer.heading.is_close] or others * (not used)
    if len(lone) == 1:
        role, column = _identify(offers, lone[0])
        columns.setdefault(UNKNOWN if role in columns else role, column)
        used += lone
    if (
        len(offers.all) == 1
        and (headed := offers.all[0].heading.role) in DESCRIPTIONS
        and (named := role_of_file(table)) not in (headed, None)
    ):
        offers.notes.append(
            f"is named like {DESCRIPTIONS[str(named)]}, but holds {DESCRIPTIONS[str(headed)]}"
        )
    if used:
        offers.note_lookalikes(used, ("close", "total_return_index", "vix", "rate_percent"), "market.columns")
    return as_file(offers, columns)


def _identify(offers: Offers, offer: Offer) -> tuple[str, Column]:
    table, kind = offers.table, offer.heading.kind
    named = role_of_file(table)
    if kind in RETURNS:
        is_total = named == "total_return_index"
        return ("total_return" if is_total else UNKNOWN), offer.read(kind)
    column = offer.read(named or ("close" if offer.heading.is_close else UNKNOWN))
    values = column.values.dropna()
    if named == "rate_percent" or table.has(SIMULATED_MARK) or values.empty:
        return named or UNKNOWN, column
    found = role_of_values(values, offers.layout == "cboe")
    # A name that rules out the VIX is always believed.
    if named in ("close", "total_return_index", "vix") and found not in (named, None):
        need = next(need for need, roles in ROLES.items() if named in roles)
        raise InputError(
            f"{table.name}: is named like {DESCRIPTIONS[named]}, but its dates and values are those of "
            f"{DESCRIPTIONS[str(found)]}; rename it, or if the name is right, give it as market.files.{need}"
        )
    return named or found or UNKNOWN, column
