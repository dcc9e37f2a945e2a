"""The config sections `reading` and `selection`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from dhng.checks.quote_checks import INDEX_TOLERANCE, PARITY_BAND, PARITY_STRIKES
from dhng.errors import InputError
from dhng.io.formats.tables import DATE_ORDERS
from dhng.io.options.layouts import FIELDS, LAYOUTS

FORWARD_SOURCES = ("vendor_forward", "vendor_yield", "parity", "trailing_yield")


@dataclass(frozen=True)
class ReadingSettings:
    """How to understand the files. config/config.yaml describes each setting."""

    date_order: str = "auto"
    columns: Mapping[str, str] = field(default_factory=dict)
    kinds: Mapping[str, str] = field(default_factory=dict)
    quote_date: str = ""
    strike_scale: str | float = "auto"
    secid: int = 108105
    underlyings: Sequence[str] = ("SPX", "SPXW", "SPXQ", "SPXPM", "GSPC")
    excluded_roots: Sequence[str] = ("BSZ", "SRO", "CPS", "LSW", "LSX", "LSY", "LSZ")
    datashop_time: str = "eod"

    def __post_init__(self) -> None:
        _one_of("reading.date_order", self.date_order, DATE_ORDERS)
        _one_of("reading.datashop_time", self.datashop_time, ("eod", "1545"))
        for name in self.columns:
            _one_of("a key of reading.columns", name, FIELDS)
        for name in self.kinds:
            _one_of("a key of reading.kinds", name, ("call", "put"))
        if len({str(label).casefold() for label in self.kinds.values()}) < len(self.kinds):
            raise InputError("reading.kinds gives call and put the same label")
        if self.quote_date:
            _a_date("reading.quote_date (--quote-date)", self.quote_date)
        scale = self.strike_scale
        if scale != "auto" and (not isinstance(scale, int | float) or not 0 < scale < float("inf")):
            raise InputError(f"reading.strike_scale must be auto or a positive number, not {scale!r}")


@dataclass(frozen=True)
class SelectionSettings:
    """The paper's filters, and the conventions that it leaves open. config/config.yaml describes each."""

    min_dtm: int = 14
    max_dtm: int = 180
    dtm_to: str = "settlement"
    min_volume: float = 1
    min_price: float = 1.0
    min_delta: float = 0.15
    max_delta: float = 0.85
    max_per_day: int = 6
    strike_step: float = 0.0
    conflicts: str = "busiest"
    moneyness: str = "forward"
    need_vendor_iv: bool = True
    am_days_fewer: int = 1
    year_fraction: str = "trading"
    forward_sources: Sequence[str] = FORWARD_SOURCES
    parity_strikes: int = PARITY_STRIKES
    parity_band: float = PARITY_BAND
    trailing_days: int = 252
    max_stale_days: int = 7
    index_tolerance: float = INDEX_TOLERANCE
    strike_ratio: float = 6.0
    splice: str = "1996-01-01"
    layout_order: Sequence[str] = tuple(LAYOUTS)
    chain_dtm: int = 30

    def __post_init__(self) -> None:
        _one_of("selection.moneyness", self.moneyness, ("forward", "spot"))
        _one_of("selection.dtm_to", self.dtm_to, ("settlement", "saturday"))
        _one_of("selection.conflicts", self.conflicts, ("busiest", "drop"))
        _one_of("selection.year_fraction", self.year_fraction, ("trading", "calendar"))
        for source in self.forward_sources:
            _one_of("each of selection.forward_sources", source, FORWARD_SOURCES)
        for layout in self.layout_order:
            _one_of("each of selection.layout_order", layout, tuple(LAYOUTS))
        _a_date("selection.splice", self.splice)
        if not 0 <= self.strike_step < float("inf"):
            raise InputError("selection.strike_step must be positive, or 0 to keep any strike")
        for low, high in (("min_dtm", "max_dtm"), ("min_delta", "max_delta")):
            if getattr(self, low) > getattr(self, high):
                raise InputError(f"selection.{low} is above selection.{high}")
        for name in ("max_per_day", "parity_strikes", "trailing_days", "strike_ratio"):
            if getattr(self, name) < 1:
                raise InputError(f"selection.{name} must be at least 1")


def _a_date(name: str, value: str) -> None:
    try:
        is_plain = date.fromisoformat(str(value)).isoformat() == str(value)
    except ValueError:
        is_plain = False
    if not is_plain:
        raise InputError(f"{name} must be a date, YYYY-MM-DD, not {value!r}")


def _one_of(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
