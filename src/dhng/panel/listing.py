"""Which expiries are quoted on each day. As at Cboe, more kinds are listed as the years pass."""

from typing import Any

import numpy as np
import pandas as pd

from dhng.panel.records import PANEL_COLUMNS
from dhng.pricing.black import black_call, black_delta
from dhng.settings.market import MarketSettings

_LONGEST_LEAD = 270  # calendar days from the listing of an expiry
_FEWEST_DAYS = 3
# Monthly options were listed with a Saturday up to the first of these days, and once more on the second.
_LAST_SATURDAY = "2015-01-17"
_LATE_SATURDAY = "2015-12-19"
# The PM-settled kinds: pandas' frequency, first expiry, calendar days listed, root and expiry_indicator.
_PM_KINDS = (
    ("BQE", "2008-06-01", _LONGEST_LEAD, "SPXQ", "m"),
    ("BME", "2014-08-01", 150, "SPXW", "m"),
    ("W-FRI", "2011-01-01", 35, "SPXW", "w"),
    ("W-WED", "2016-03-01", 35, "SPXW", "w"),
    ("W-MON", "2016-09-01", 35, "SPXW", "w"),
)


def listed_series(dates: pd.DatetimeIndex, market: MarketSettings, am_days_fewer: int = 1) -> pd.DataFrame:
    """List the expiries of each day, with a row for each day and expiry, in that order.

    `day` is the position in `dates`, `written` the expiry as a vendor writes it, and `am` the settlement.
    """
    expiries = _expiries(dates[0], dates[-1] + pd.Timedelta(days=_LONGEST_LEAD), market)
    firsts = dates.searchsorted(expiries["expiry"] - pd.to_timedelta(expiries["lead"], unit="D"))
    ends = dates.searchsorted(expiries["expiry"])
    series = expiries.drop(columns="lead").iloc[np.repeat(np.arange(len(expiries)), ends - firsts)]
    series = series.assign(day=np.concatenate(list(map(np.arange, firsts, ends))))
    series["date"] = dates[series["day"]]
    series["dtm"] = (series["expiry"] - series["date"]).dt.days
    sessions = market.exchange.trading_days(series["date"], series["expiry"])
    series["days"] = np.where(series["am"], sessions - am_days_fewer, sessions)
    return series[series["days"] >= _FEWEST_DAYS].sort_values(["day", "expiry"], ignore_index=True)


def as_panel(series: pd.DataFrame, moneyness: Any, total_vol: Any) -> pd.DataFrame:
    """Give each series, which has its terms and a `strike`, the option that is out of the money there."""
    return series.assign(
        kind=np.where(moneyness < 1, "put", "call"),
        call_price=series["discount"] * series["forward"] * black_call(moneyness, total_vol),
        implied_vol=total_vol / np.sqrt(series["years"]),
        delta=black_delta(moneyness, total_vol),
    )[PANEL_COLUMNS]


def _expiries(first: pd.Timestamp, last: pd.Timestamp, market: MarketSettings) -> pd.DataFrame:
    fridays = pd.date_range(first, last, freq="WOM-3FRI", unit="ns")
    saturdays = fridays + pd.Timedelta(days=1)
    old_style = (saturdays <= _LAST_SATURDAY) | (saturdays == _LATE_SATURDAY)
    near_lead = np.select([fridays.year < 2006, fridays.year < 2014], [92, 120], 183)
    monthly = _listed_kind(
        fridays, np.where(fridays.month % 3 == 0, _LONGEST_LEAD, near_lead), "SPX", "", market
    )
    if market.settlement == "us":
        monthly = monthly.assign(am=True, written=monthly["expiry"].mask(old_style, saturdays))
    kinds = [monthly]
    for frequency, start, lead, root, indicator in _PM_KINDS:
        days = pd.date_range(max(first, pd.Timestamp(start)), last, freq=frequency, unit="ns")
        kinds.append(_listed_kind(days, lead, root, indicator, market))
    return pd.concat(kinds, ignore_index=True).drop_duplicates("expiry")


def _listed_kind(
    days: pd.DatetimeIndex, lead: np.ndarray | int, root: str, indicator: str, market: MarketSettings
) -> pd.DataFrame:
    expiry = market.exchange.session_on_or_before(days).astype("datetime64[ns]")
    columns = {"expiry": expiry, "written": expiry, "am": False, "lead": lead}
    return pd.DataFrame(columns | {"root": root, "indicator": indicator})
