"""OptionsDX's free end-of-day quotes, whose expiries and volumes need care."""

from typing import ClassVar

import numpy as np

from dhng.arrays import Mask
from dhng.calendar import ONE_DAY, Calendar, Dates, weekday
from dhng.checks.quote_maturity import is_monthly, monthly_expiry
from dhng.io.formats.table import Block
from dhng.io.options.layout import Columns, Layout, Quotes
from dhng.io.options.tables import OptionTable

VOLUME_CAP = 1000  # from which a volume was left blank
_FULL_VOLUMES_FROM = np.datetime64("2022-01-01")
_SETTLEMENT_DAYS_FROM = np.datetime64("2016-09-01")
_SHIFTED = (np.datetime64("2019-04-04"), np.datetime64("2019-04-16"))
_CLOSING_HOUR = 16
_THURSDAY = 3


class OptionsDX(Layout):
    name = "optionsdx"
    marks = "c_bid c_ask p_bid p_ask"
    columns: ClassVar = {
        "expiry": "expire_date",
        "spot": "underlying_last",
        "hour": "quote_time_hours",
        "bid": "{side}_bid",
        "ask": "{side}_ask",
        "volume": "{side}_volume",
        "last": "{side}_last",
        "implied_vol": "{side}_iv",
    }
    sides = "cp"

    def check(self, source: OptionTable) -> None:
        if "volume" in source.fields and "last" not in source.fields:
            cause = (
                "volumes cannot be ranked without the columns C_LAST and P_LAST, as OptionsDX left its "
                "highest volumes blank through 2021"
            )
            source.table.refuse("volumes_unranked", cause, "keep those columns, or remove the volumes too")

    def correct(self, quotes: Quotes, block: Block, columns: Columns, source: OptionTable) -> None:
        if source.market.settlement == "us":
            expiries = _expiries(quotes["date"], quotes["expiry"], source.market.exchange)
            quotes["expiry"], quotes["false_expiry"] = expiries
        if "hour" in columns:
            quotes["before_close"] = block.numbers(columns["hour"]) < _CLOSING_HOUR
        if "volume" in columns and "last" in columns:
            # Beside a last price of 0, a blank means no trade.
            has_traded = np.nan_to_num(block.numbers(columns["last"])) != 0
            capped = np.isnan(quotes["volume"]) & has_traded & (quotes["date"] < _FULL_VOLUMES_FROM)
            quotes["capped"] = capped.astype(float)
            quotes["volume"] = np.where(capped, VOLUME_CAP, np.nan_to_num(quotes["volume"]))
            if capped.any():
                source.note(f"blank volumes beside a last price count as {VOLUME_CAP:,}")


def _expiries(date: Dates, stamp: Dates, calendar: Calendar) -> tuple[Dates, Mask]:
    """Return the expiries, and which of them cannot be known.

    A monthly used to be stamped with its last trading day. For nine sessions of 2019 most stamps, but not
    all, are a day early. The weeklies of 2010 that are stamped on a Thursday settled on some later day.
    """
    monthly = monthly_expiry(stamp, calendar)
    is_eve = (date < _SETTLEMENT_DAYS_FROM) & (stamp == calendar.shift_sessions(monthly, -1))
    expiry = np.where(is_eve, monthly, stamp)
    ends_month = (stamp + ONE_DAY).astype("datetime64[M]") > stamp.astype("datetime64[M]")
    early_weekly = (stamp.astype("datetime64[Y]") == np.datetime64("2010")) & (weekday(stamp) == _THURSDAY)
    early_weekly &= ~ends_month & ~is_monthly(expiry, calendar)
    return expiry, early_weekly | ((date >= _SHIFTED[0]) & (date <= _SHIFTED[1]))
