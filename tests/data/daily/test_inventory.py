import os

import pytest

from dhng.data.daily.settings import MarketSettings
from dhng.data.inventory import fingerprint, take_inventory
from dhng.errors import InputError
from tests.data.options import invented


def test_what_is_absent_is_simulated(files, folder):
    quotes = {"any name.txt": invented.opprcd(invented.quotes()), "notes.txt": "Remember the milk."}
    found = [take_inventory(folder(content)) for content in ({}, files, files | quotes)]
    flags = [(inventory.market_is_simulated, inventory.options_are_simulated) for inventory in found]
    assert flags == [(True, True), (False, True), (False, False)]
    assert [path.name for path in (*found[2].options, *found[2].other)] == list(quotes)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("zero.csv", "date,days,rate\n2019-03-05,30,2.4\n", "companion table.*no option quotes"),
        ("mine.csv", "day,StrikePx,offer\n2019-03-05,2800,3\n", "looks like option quotes.*reading.columns"),
        ("opprcd.csv", "<html><body>Please log in</body></html>", "opprcd.csv.*market.ignore"),
    ],
)
def test_options_that_cannot_be_used_are_not_quietly_replaced(files, folder, name, content, message):
    path = folder(files | {name: content})
    with pytest.raises(InputError, match=message):
        take_inventory(path)
    assert take_inventory(path, MarketSettings(ignore=[name])).options_are_simulated


def test_real_options_need_a_real_market(folder):
    with pytest.raises(InputError, match="lacks the S&P 500 price index"):
        take_inventory(folder({"quotes.csv": invented.opprcd(invented.quotes())}))


def test_the_fingerprint_follows_content_and_not_time(tmp_path):
    path, seen = tmp_path / "file.csv", []
    for content, time in (("one", 1000), ("one", 2000), ("two", 1000)):
        path.write_text(content)
        os.utime(path, (time, time))
        seen.append(fingerprint([path], whole=True))
    assert seen[0] == seen[1] != seen[2]
