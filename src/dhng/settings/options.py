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

    date_order: DateOrder = setting(
        "auto", "Whether dates like 04/01/1996 have the month or the day first; auto follows the file."
    )
    encoding: Encoding = setting(
        "auto", "The encoding of text that is not Unicode, such as cp932; auto means cp1252."
    )
    columns: Mapping[Annotated[str, one_of(*FIELDS)], Text] = setting(
        {}, "The columns of a file in another layout, such as {date: TradeDay, expiry: Maturity}."
    )
    kinds: Mapping[Annotated[str, one_of("call", "put")], Text | int | bool] = setting(
        {}, "The labels for call and put, if not C, P, call or put, such as {call: Kauf, put: Verkauf}."
    )
    quote_date: Date | Literal[""] = setting("", "The day of a file of quotes that has no dates.")
    date_in_name: str = setting(
        "", "How the name of a file without dates spells its day, in strftime codes such as %Y%m%d."
    )
    expiry_rule: ExpiryRule = setting(
        "", "The day on which options expire if only their month is given, such as third Friday."
    )
    skip_rows: Mapping[str, tuple[str, ...]] = setting(
        {}, 'Rows to pass over, by a column and its values, such as {OPTION_TYP: [XX]}; "" is a blank.'
    )
    strike_scale: Literal["auto"] | Positive = setting(
        "auto", "The factor by which strikes were multiplied; auto recognises thousandths."
    )
    secid: int = setting(108105, "The number of the underlying in OptionMetrics.")
    underlyings: Annotated[tuple[Text, ...], Field(min_length=1)] = setting(
        ("SPX", "SPXW", "SPXQ", "SPXPM", "GSPC"), "The symbols of the underlying in other files."
    )
    excluded_roots: tuple[Text, ...] = setting(
        ("BSZ", "SRO", "CPS", "LSW", "LSX", "LSY", "LSZ"),
        "Roots that are left out: binary options, range options, caps and small LEAPS.",
    )
    as_european: bool = setting(False, "Take American options as European; otherwise they are refused.")
    datashop_time: Literal["eod", "1545"] = setting(
        "eod", "Which of DataShop's quotes are taken: those of the close or of 15:45."
    )

    def __post_init__(self) -> None:
        if len({str(label).casefold() for label in self.kinds.values()}) < len(self.kinds):
            raise InputError("reading.kinds gives call and put the same label")


class SelectionSettings(Section):
    """The paper's filters, whose limits are inclusive, and the conventions that it leaves open."""

    min_dtm: Count = setting(14, "The fewest calendar days to expiry.")
    max_dtm: Count = setting(180, "The most calendar days to expiry.")
    dtm_to: Literal["settlement", "saturday"] = setting(
        "settlement",
        "Count the days to expiry up to the settlement, or up to the listed Saturday where there is one.",
    )
    min_volume: NonNegative = setting(1, "The fewest contracts traded on the day.")
    min_price: NonNegative = setting(1.0, "The lowest mid price, in the market's currency.")
    min_delta: Fraction = setting(0.15, "The lowest delta of the call with the option's strike.")
    max_delta: Fraction = setting(0.85, "The highest delta of the call with the option's strike.")
    max_per_day: Count = setting(6, "The most options selected on one day.")
    moneyness: Literal["forward", "spot"] = setting(
        "forward", "The level that decides whether an option is out of the money."
    )
    need_vendor_iv: bool = setting(
        True, "Leave out a quote without a vendor's implied volatility, on days when others have one."
    )
    am_days_fewer: Annotated[int, Field(ge=0, le=1)] = setting(
        1, "The trading days taken off a contract that settles at the open."
    )
    year_fraction: Literal["trading", "calendar"] = setting(
        "trading", "The days that measure time to expiry in implied volatility."
    )
    forward_sources: OneOrMore[Annotated[str, one_of(*FORWARD_SOURCES)]] = setting(
        FORWARD_SOURCES, "The sources of the forward, of which the first that exists is used."
    )
    parity_strikes: Count = setting(
        5, "The number of strikes nearest the money from which put-call parity gives the forward."
    )
    parity_band: Fraction = setting(
        0.15, "The strikes that give the forward must lie within this share of the index."
    )
    trailing_days: Count = setting(
        252, "The trading days over which the trailing dividend yield is averaged."
    )
    splice: Date = setting("1996-01-01", "Optsum is preferred before this day.")
    layout_order: Distinct[Annotated[str, one_of(*LAYOUT_ORDER)]] = setting(
        LAYOUT_ORDER, "The order of preference where several vendors cover a day."
    )
    chain_dtm: Count = setting(30, "The calendar days to expiry of the chains in Figure 1.")
    max_stale_days: Natural = setting(
        7, "The greatest age, in days, of a zero curve or dividend yield that is used.", tolerance=True
    )
    index_tolerance: Fraction = setting(
        0.1, "The share by which a vendor's index level, the close and a forward may differ.", tolerance=True
    )
    strike_ratio: Annotated[float, Field(gt=1)] = setting(
        6.0, "Leave out strikes that are further than this factor from the index.", tolerance=True
    )
    strike_step: NonNegative = setting(
        0.0, "Leave out strikes that are not a multiple of this; 0 keeps all.", tolerance=True
    )
    conflicts: Literal["busiest", "drop"] = setting(
        "busiest",
        "If several rows disagree on one contract, keep the most traded (busiest) or none (drop).",
        tolerance=True,
    )

    def __post_init__(self) -> None:
        for low, high in (("min_dtm", "max_dtm"), ("min_delta", "max_delta")):
            if getattr(self, low) > getattr(self, high):
                raise InputError(f"selection.{low} is above selection.{high}")


class SurfaceSettings(Section):
    """A volatility surface in the data folder as the option panel (docs/data.md)."""

    use: Literal["auto", "always", "never"] = setting(
        "auto",
        "With auto, a daily surface is used if there are no quotes. With always, any surface is used, "
        "even if there are quotes.",
    )
    expiries: Literal["listed", "monthly"] = setting(
        "listed", "Take options at every expiry that Cboe listed, or only at the third Fridays."
    )
    deltas: Literal["paper", "uniform"] = setting(
        "paper", "Spread the options' deltas as in the paper's Table 2, or uniformly."
    )


class HoldoutSettings(Section):
    """Options that no fit sees. The fits to the VIX price them."""

    files: Distinct[Text] = setting((), "The files or folders of these quotes or volatility surfaces.")
