"""The layouts of no vendor: tables with dhng's names for the fields, or with those that a user maps."""

from typing import ClassVar

import numpy as np

from dhng.checks.quote_terms import KINDS
from dhng.io.formats.table import Block, Table
from dhng.io.options.cells import SETTLEMENT_FLAGS, read_symbols, vendor_numbers, word
from dhng.io.options.layout import CONTRACT_FIELDS, Columns, Layout, Quotes
from dhng.io.options.tables import OptionTable
from dhng.settings.options import ReadingSettings


class Mapped(Layout):
    """Whole quotes, with an expiry, a kind and a price, as the selection needs them."""

    name = "mapped"
    marks = "strike bid ask"
    columns: ClassVar = {
        "price": "price close settle settlement_price last",
        "symbol": "symbol option_symbol contract",
        "days": "",
        "years": "",
    }

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        found = super().find_columns(table, reading, side)
        if "price" in found and not found.keys() & {"bid", "ask"}:
            found["bid"] = found["price"]
            found["ask"] = found["price"]
        elif found.get("price") not in ("price", found.get("bid")):
            found.pop("price", None)  # a last trade may be old, so it does not stand in for missing quotes
        is_guess = "symbol" in found and "symbol" not in reading.columns
        if is_guess and not found.keys() >= CONTRACT_FIELDS:
            top = table.top([found["symbol"]])
            if top is None or not _has_symbols(top, found["symbol"]):
                del found["symbol"]
        return found

    def check(self, source: OptionTable) -> None:
        columns = source.by_side["c"]
        mapped = source.reading.columns
        # A tidy file, such as `dhng read` prints, needs none of the mapping that its raw file did.
        if self.missing(columns) or any(map(source.table.has, mapped.values())):
            for column in mapped.values():
                source.table.position(column)  # refuses one that is absent
        doubtful = [field for field in self.doubtful(columns) if columns[field] != mapped.get(field)]
        if not doubtful:
            return
        first = next(source.table.blocks(columns[field] for field in doubtful), None)
        if first is None:
            return
        for field in doubtful:
            if not _holds(first, columns[field], field):
                column = columns.pop(field)
                if field == "symbol" and source.may_be_us and all(map(str.isalpha, first.texts(column))):
                    columns.setdefault("underlying", column)

    def doubtful(self, columns: Columns) -> list[str]:
        """List the fields that can be done without, and whose columns may be blank or mean something else."""
        fields = [field for field in ("settlement", "underlying", "symbol") if field in columns]
        if columns.get("exercise") == "style":
            fields.append("exercise")
        return fields

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        if "price" in columns and not source.has_one_price:
            is_unquoted = np.isnan(quotes["bid"]) & np.isnan(quotes["ask"])
            prices = vendor_numbers(block, columns["price"])
            for side in ("bid", "ask"):
                quotes[side] = np.where(is_unquoted, prices, quotes[side])


class Own(Mapped):
    """What a fit or a smile takes besides: `days` for the expiry, and a volatility for the kind and price.

    `market_vol` is in percent, as `dhng smile` prints it. `index_close` is the market's close that day.
    """

    name = "own"
    columns: ClassVar = Mapped.columns | {"market_vol": "", "index_close": ""}

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        found = super().find_columns(table, reading, side)
        price = found.get("price")
        if _has_vols(found) and price not in (None, "price", reading.columns.get("price")):
            # Beside volatilities, a column called close is likely the index's.
            return {field: column for field, column in found.items() if column != price}
        return found

    def missing(self, columns: Columns) -> list[str]:
        spared = set()
        if "days" in columns:
            spared.add("expiry")
        if _has_vols(columns):
            spared |= {"kind", "bid", "ask"}
        return [field for field in super().missing(columns) if field not in spared]

    def doubtful(self, columns: Columns) -> list[str]:
        fields = super().doubtful(columns)
        if "expiry" in columns and "days" in columns:
            fields.append("expiry")
        if "kind" in columns and _has_vols(columns):
            fields.append("kind")
        return fields

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        super().correct(quotes, block, columns, source)
        if "market_vol" in columns:
            stated = quotes["implied_vol"]
            in_percent = block.numbers(columns["market_vol"])
            quotes["implied_vol"] = np.where(np.isnan(stated), in_percent / 100, stated)
        if "index_close" in columns:
            quotes["index_close"] = block.numbers(columns["index_close"])


class Book(Own):
    """Contracts to be priced. They need no prices, and only a bid and an ask count as the market's."""

    name = "book"

    def find_columns(self, table: Table, reading: ReadingSettings, side: str = "c") -> dict[str, str]:
        found = super().find_columns(table, reading, side)
        # A column called price may hold what a position cost, or an earlier run's result.
        price = found.get("price")
        return {field: column for field, column in found.items() if column != price}

    def missing(self, columns: Columns) -> list[str]:
        missing = [field for field in super().missing(columns) if field not in ("bid", "ask", "kind")]
        return missing if columns.keys() & {"kind", "symbol"} else [*missing, "kind"]


def _has_vols(columns: Columns) -> bool:
    return "implied_vol" in columns or "market_vol" in columns


def _has_symbols(block: Block, column: str) -> bool:
    return not np.isnat(read_symbols(block, column).expiry).all()


def _holds(block: Block, column: str, field: str) -> bool:
    """Return True if the cells of a column are of the kind that this field has."""
    if field == "symbol":
        return _has_symbols(block, column)
    words = set(map(word, block.texts(column))) - {""}
    if field == "settlement":  # or else it is a settlement price, or says "cash"
        return words <= SETTLEMENT_FLAGS.keys() or bool(words & {"am", "pm"})
    if field == "exercise":  # a column called style may say "standard"
        return words <= {"a", "e", "american", "european"}
    if not words:
        return False
    if field == "underlying":  # or else it is the underlying's price
        return not any("." in text and text.replace(".", "").isdigit() for text in words)
    if field == "kind":  # a column called type may say "weekly"
        return column == "kind" or bool(words & KINDS.keys())
    return True
