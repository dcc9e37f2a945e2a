"""Which market the data is of. Its defaults are the only place that knows the paper's."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from dhng.calendar import Calendar
from dhng.errors import InputError

SERIES = ("index", "total_return", "rate", "vix")
SETTLEMENTS = ("us", "close")


@dataclass(frozen=True)
class MarketProfile:
    """
    name        of the options' underlying
    calendar    the exchange, by its code in exchange_calendars
    series      those of SERIES that the market has; `vix` stands for any volatility index
    vix_name, rate_name  what the volatility index and the interest rate are called
    settlement  "us": third Fridays settle at the open unless marked otherwise; "close": all at the close
    """

    name: str = "S&P 500"
    calendar: str = "XNYS"
    series: Sequence[str] = SERIES
    vix_name: str = "VIX"
    rate_name: str = "three-month T-bill rate"
    settlement: str = "us"

    def __post_init__(self) -> None:
        object.__setattr__(self, "series", tuple(self.series))
        if not {"index", "rate"} <= set(self.series) <= set(SERIES):
            raise InputError("market.series must list index and rate, and may add total_return and vix")
        if self.settlement not in SETTLEMENTS:
            raise InputError(f"market.settlement must be {' or '.join(SETTLEMENTS)}, not {self.settlement!r}")

    @classmethod
    def from_config(cls, market: Mapping[str, Any]) -> "MarketProfile":
        """From the config's section `market`, whose other keys say how to read its files."""
        return cls(**{key.name: market[key.name] for key in fields(cls) if key.name in market})

    @property
    def exchange(self) -> Calendar:
        return Calendar(self.calendar)

    @property
    def is_papers(self) -> bool:
        """Whether published numbers can stand beside this market's."""
        return self.name == PAPER_MARKET.name


PAPER_MARKET = MarketProfile()

_USUAL_FILES = {
    "index": "SPX_History.csv, GSPC.csv, or a CRSP file with spindx",
    "total_return": "SP500TR.csv, or CRSP's dsp500",
    "rate": "DTB3.csv",
    "vix": "VIX_History.csv or VIXCLS.csv",
}
_LONGEST_GAPS = {"index": 2, "total_return": 2, "rate": 5, "vix": 5}


@dataclass(frozen=True)
class MarketSettings:
    """
    files             for any of the profile's series, the file that holds it, whatever its name suggests
    columns           for any of them, the names of its `date` and `value` columns
    dividend_yield    a year, added to the price return where there is no total return
    ignore            patterns, such as "old/*", of files in the data folder to pass over
    crsp_universe     what a CRSP file's vwretd covers: "sp500", the whole "market", or "auto"
    rate_days         the daily rate is the annual percentage / 100 / rate_days
    longest_gap       for each series, the most sessions in a row that may be filled
    return_tolerance  a day's total and price return further apart than this are reported
    trust             days and series that are right though they look like slips
    rate_unit         "percent" or "decimal" a year, or "auto"
    date_order        "auto", "month-first" or "day-first"
    """

    files: Mapping[str, str | None] = field(default_factory=dict)
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    dividend_yield: float = 0.02
    ignore: Sequence[str] = ()
    crsp_universe: str = "auto"
    rate_days: float = 252
    longest_gap: Mapping[str, int] = field(default_factory=dict)
    return_tolerance: float = 0.005
    trust: Sequence[str] = ()
    rate_unit: str = "auto"
    date_order: str = "auto"
    profile: MarketProfile = PAPER_MARKET

    def __post_init__(self) -> None:
        kinds: dict[str, tuple[Any, str]] = {
            "files": (str | None, "index.csv"),
            "columns": (Mapping, "{value: Close}"),
            "longest_gap": (int, "2"),
        }
        for key, (kind, example) in kinds.items():
            for need, value in getattr(self, key).items():
                if need not in SERIES or not isinstance(value, kind):
                    raise InputError(
                        f"market.{key}.{need}: give one of {', '.join(SERIES)}, as in index: {example}"
                    )
        for need, columns in self.columns.items():
            if not columns.keys() <= {"date", "value"} or not all(
                isinstance(c, str) for c in columns.values()
            ):
                raise InputError(f"market.columns.{need} must give `value`, and perhaps `date`, as text")

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "MarketSettings":
        """From the workflow's sections `market` and `reading`."""
        market, date_order = config.get("market", {}), config.get("reading", {}).get("date_order", "auto")
        own = {key: value for key, value in market.items() if key not in vars(PAPER_MARKET)}
        return cls(**own, date_order=date_order, profile=MarketProfile.from_config(market))

    def describe(self, need: str) -> str:
        """One of the profile's series, as messages name it."""
        profile = self.profile
        name = {
            "index": f"{profile.name} price index",
            "total_return": f"{profile.name} total return index",
            "rate": profile.rate_name,
            "vix": profile.vix_name,
        }[need]
        return f"the {name} ({_USUAL_FILES[need]})" if profile.is_papers else f"the {name}"

    def gap_limit(self, need: str) -> int:
        return self.longest_gap.get(need, _LONGEST_GAPS[need])
