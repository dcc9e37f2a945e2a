"""How to read option files, and which quotes to select."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from dhng.errors import InputError
from dhng.settings.market import DateOrder, Encoding
from dhng.settings.section import (
    Count,
    Date,
    Distinct,
    Fraction,
    Natural,
    NonNegative,
    OneOrMore,
    Positive,
    Section,
    Text,
    one_of,
    setting,
    worded,
)

# `price` can stand for bid and ask, and `symbol`, an OCC symbol, for expiry, kind and strike.
FIELDS = (
    "date",
    "expiry",
    "kind",
    "strike",
    "bid",
    "ask",
    "volume",
    "open_interest",
    "implied_vol",
    "spot",
    "forward",
    "settlement",
    "root",
    "underlying",
    "price",
    "symbol",
    "rate",
    "discount",
    "dividend",
    "exercise",
    "time",
)
LAYOUT_ORDER = (
    "opprcd",
    "optsum",
    "optsum-datashop",
    "datashop",
    "historicaloptiondata",
    "optionsdx",
    "cboe-table",
    "cboe-json",
    "yfinance",
    "mapped",
)
ExpiryRule = Annotated[
    str,
    Field(pattern="^((first|second|third|fourth|last) (Mon|Tues|Wednes|Thurs|Fri)day)?$"),
    worded("a day such as third Wednesday or last Thursday"),
]
FORWARD_SOURCES = ("vendor_forward", "vendor_yield", "parity", "trailing_yield")


class ReadingSettings(Section):
    """How to read option files (docs/options.md)."""

    date_order: DateOrder = setting("auto", "of dates like 04/01/1996; auto goes by what the file shows")
    encoding: Encoding = setting("auto", "of text that is not Unicode, such as cp932")
    columns: Mapping[Annotated[str, one_of(*FIELDS)], Text] = setting(
        {}, "for another layout of quotes, such as {date: TradeDay, expiry: Maturity}"
    )
    kinds: Mapping[Annotated[str, one_of("call", "put")], Text | int | bool] = setting(
        {}, "the labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}"
    )
    quote_date: Date | Literal[""] = setting("", "for a file of quotes that does not say its day")
    date_in_name: str = setting("", "how such a file's name spells the day, in strftime codes such as %Y%m%d")
    expiry_rule: ExpiryRule = setting("", "on which an expiry that is given as a month falls")
    skip_rows: Mapping[str, tuple[str, ...]] = setting(
        {}, 'rows to pass over, by a column and its values, such as {OPTION_TYP: [XX]}; "" is a blank'
    )
    strike_scale: Literal["auto"] | Positive = setting(
        "auto", "what strikes were multiplied by; auto tells 1 from 1000"
    )
    secid: int = setting(108105, "the index in OptionMetrics")
    underlyings: Annotated[tuple[Text, ...], Field(min_length=1)] = setting(
        ("SPX", "SPXW", "SPXQ", "SPXPM", "GSPC"), "its names elsewhere"
    )
    excluded_roots: tuple[Text, ...] = setting(
        ("BSZ", "SRO", "CPS", "LSW", "LSX", "LSY", "LSZ"), "binaries, range options, caps and small LEAPS"
    )
    as_european: bool = setting(False, "Take American options as European. Otherwise they are refused.")
    datashop_time: Literal["eod", "1545"] = setting("eod", "the time of the DataShop quotes that are taken")

    def __post_init__(self) -> None:
        if len({str(label).casefold() for label in self.kinds.values()}) < len(self.kinds):
            raise InputError("reading.kinds gives call and put the same label")


class SelectionSettings(Section):
    """The paper's filters, whose limits are inclusive, and the conventions that it leaves open."""

    min_dtm: Count = setting(14, "calendar days to expiry")
    max_dtm: Count = setting(180)
    dtm_to: Literal["settlement", "saturday"] = setting(
        "settlement", "count those days to the settlement, or to the listed Saturday where there is one"
    )
    min_volume: NonNegative = setting(1, "contracts traded on the day")
    min_price: NonNegative = setting(1.0, "of the mid quote")
    min_delta: Fraction = setting(0.15, "of the call with the same strike")
    max_delta: Fraction = setting(0.85)
    max_per_day: Count = setting(6, "options selected")
    moneyness: Literal["forward", "spot"] = setting("forward", "what an option is out of the money against")
    need_vendor_iv: bool = setting(
        True, "drop a quote that the vendor gives no implied volatility, on days when it gives any"
    )
    am_days_fewer: Annotated[int, Field(ge=0, le=1)] = setting(
        1, "trading days taken off a contract that settles at the open"
    )
    year_fraction: Literal["trading", "calendar"] = setting(
        "trading", "the days that measure time to expiry in implied volatility"
    )
    forward_sources: OneOrMore[Annotated[str, one_of(*FORWARD_SOURCES)]] = setting(
        FORWARD_SOURCES, "the first that gives a forward is used"
    )
    parity_strikes: Count = setting(5, "the median is over this many strikes, where call and put are closest")
    parity_band: Fraction = setting(0.15, "and within this share of the index")
    trailing_days: Count = setting(252, "of the trailing dividend yield")
    splice: Date = setting("1996-01-01", "Optsum is preferred before this day")
    layout_order: Distinct[Annotated[str, one_of(*LAYOUT_ORDER)]] = setting(
        LAYOUT_ORDER, "the order of preference where several vendors cover a day"
    )
    chain_dtm: Count = setting(30, "the maturity of the chains in Figure 1")
    max_stale_days: Natural = setting(
        7, "the oldest zero curve or dividend yield that is used", tolerance=True
    )
    index_tolerance: Fraction = setting(
        0.1, "a vendor's index level or forward further from the close is not believed", tolerance=True
    )
    strike_ratio: Annotated[float, Field(gt=1)] = setting(
        6.0, "a strike further than this factor from the index is dropped", tolerance=True
    )
    strike_step: NonNegative = setting(
        0.0, "drop strikes that are no multiple of this; 0 keeps all", tolerance=True
    )
    conflicts: Literal["busiest", "drop"] = setting(
        "busiest", "of rows that differ on one contract, keep the busiest or drop them all", tolerance=True
    )

    def __post_init__(self) -> None:
        for low, high in (("min_dtm", "max_dtm"), ("min_delta", "max_delta")):
            if getattr(self, low) > getattr(self, high):
                raise InputError(f"selection.{low} is above selection.{high}")


class SurfaceSettings(Section):
    """A volatility surface in the data folder as the option panel (docs/data.md)."""

    use: Literal["auto", "always", "never"] = setting(
        "auto", "auto takes a daily one where there are no quotes, and always takes any in their place"
    )
    expiries: Literal["listed", "monthly"] = setting("listed", "as Cboe listed them, or third Fridays only")
    deltas: Literal["paper", "uniform"] = setting("paper", "spread as in the paper's Table 2, or uniformly")


class HoldoutSettings(Section):
    """Options that no fit sees. The fits to the VIX price them."""

    files: Distinct[Text] = setting((), "files or folders of quotes or volatility surfaces")
