import numpy as np
import pytest

from dhng.calendar import Calendar
from dhng.errors import InputError
from dhng.settings.market import MarketSettings


@pytest.mark.parametrize("code", ["XSHG", "XBOM"])
def test_trading_days_are_counted_only_where_the_holidays_are_known(code):
    calendar = Calendar(code)
    last = calendar.last_known_day
    assert 235 < calendar.trading_days(last - 365, last) < 253
    with pytest.raises(InputError, match=f"{last + 30}.*{code} are known only.*to {last}; .*upgrade"):
        calendar.trading_days(last - 30, np.array([last, last + 30]))


@pytest.mark.parametrize(("code", "days"), [("XNYS", 252), ("24/7", 365)])
def test_the_settings_and_the_calendar_agree_on_the_length_of_a_year(code, days):
    assert MarketSettings(calendar=code).year_days == Calendar(code).year_days == days
