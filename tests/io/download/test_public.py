"""Every request goes to a server of the test's own, on loopback."""

import hashlib
import runpy
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dhng.cli.main import main
from dhng.errors import InputError
from dhng.io.download import transfer
from dhng.io.download.sources import SOURCES
from dhng.settings.market import PAPER_MARKET
from tests.io.daily.conftest import read_series
from tests.io.download.publishers import Handler, chart, publishers, release, serving
from tests.reading import load_market

RATES = b"observation_date,DTB3\n1990-01-02,7.25\n1990-01-03,7.26\n"
PAPERS_LAST_DAY = transfer.LAST_DAY
REQUIRED = ["index", "vix", "rate"]


@pytest.fixture(autouse=True)
def short_sample(monkeypatch):
    monkeypatch.setattr(transfer, "LAST_DAY", "1990-01-03")


@pytest.fixture
def server():
    """Gives its `replies` in turn: a body, a status, "cut" or "silent"."""
    done = threading.Event()

    class Scripted(Handler):
        def do_GET(self):
            self.server.paths.append(self.path)
            reply = self.server.replies.pop(0)
            if reply == "silent":
                done.wait(10)
            elif reply == "cut":
                self.reply(200, RATES, **{"Content-Length": 1000})
            else:
                self.reply(*((reply,) if isinstance(reply, int) else (200, reply)))

    with serving(Scripted) as running:
        running.paths = []
        yield running
        done.set()


def prices(first, last, level, seed=0):
    days = pd.DatetimeIndex(PAPER_MARKET.exchange.sessions(first, last))
    closes = level * np.exp(np.random.default_rng(seed).normal(0, 0.01, len(days)).cumsum())
    columns = dict.fromkeys(("Open", "High", "Low", "Close"), closes)
    return pd.DataFrame({"Date": days.strftime("%Y-%m-%d"), **columns, "Volume": 0})


@pytest.fixture
def invented(tmp_path_factory, monkeypatch):
    """The publishers, with two invented months of the market and nothing else."""
    folder = tmp_path_factory.mktemp("publishers")
    prices("1989-12-29", "1990-02-28", 340).to_csv(folder / "GSPC.csv", index=False)
    prices("1989-12-29", "1990-02-28", 370).to_csv(folder / "SP500TR.csv", index=False)
    vix = prices("1990-01-02", "1990-02-28", 20, seed=1).drop(columns="Volume").rename(columns=str.upper)
    vix.to_csv(folder / "VIX_History.csv", index=False)
    for name, values in (("VIXCLS", vix["CLOSE"]), ("DTB3", 7.5)):
        pd.DataFrame({"observation_date": vix["DATE"], name: values}).to_csv(
            folder / f"{name}.csv", index=False
        )
    with publishers(folder) as running:
        monkeypatch.setenv("DHNG_MIRROR", running.url)
        yield running


def download(folder, *words):
    return main(["download", "--data", str(folder), "--retries", "0", *words])


def fetch(server, folder, *replies, timeout=5, name="rate"):
    server.replies = list(replies)
    source = SOURCES[name].at(server.url)
    options = {"timeout": timeout, "retries": len(replies) - 1, "pause": 0}
    return transfer.download(source, source.addresses[0], folder, **options)


def test_passing_faults_are_tried_again(server, tmp_path):
    assert fetch(server, tmp_path, 503, "cut", 429, RATES).read_bytes() == RATES
    assert server.paths == ["/DTB3.csv"] * 4


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (404, "answered 404"),
        (503, "answered 503.*try 1 of 1"),
        ("cut", "was cut"),
        ("silent", "no answer within"),
        (b"<!DOCTYPE html><html><body>Access denied</body></html>", "nothing was saved"),
        (b'{"error": "too many requests"}', "nothing was saved"),
        (b"", "nothing was saved"),
        (b"observation_date,VIXCLS\n2020-01-02,12.5\n", "does not hold the .*rate"),
        (RATES.replace(b"1990", b"2020"), "starts on 2020-01-02"),
        (RATES + b"\n" * 1000, "more than the limit"),
    ],
)
def test_a_failure_leaves_the_old_file_as_it_was(server, tmp_path, monkeypatch, reply, message):
    monkeypatch.setattr(transfer, "MAX_BYTES", 1000)
    (tmp_path / "DTB3.csv").write_text("old")
    with pytest.raises(InputError, match=message):
        fetch(server, tmp_path, reply, timeout=0.2 if reply == "silent" else 5)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"DTB3.csv": "old"}


def test_a_vix_that_ends_in_2004_is_refused(server, tmp_path, monkeypatch):
    monkeypatch.setattr(transfer, "LAST_DAY", PAPERS_LAST_DAY)
    vix = prices("1990-01-02", "2004-06-30", 20).drop(columns="Volume").rename(columns=str.upper)
    with pytest.raises(InputError, match="ends on 2004-06-30, before 2021-12-31"):
        fetch(server, tmp_path, vix.to_csv(index=False).encode(), name="vix")


@pytest.mark.parametrize("replies", [["silent"], [504, 504]])
def test_the_board_stands_in_for_fred_and_a_wait_is_named(server, tmp_path, monkeypatch, capsys, replies):
    monkeypatch.setattr(transfer, "_SILENT_SECONDS", 0.05)
    monkeypatch.setattr(transfer, "_LONGEST_PAUSE", 0)
    rates = RATES.decode() + "1990-01-04,\n1990-01-05,7.3\n"
    server.replies = [*replies, release(rates)]
    assert (
        download(tmp_path, "rate", "--quiet", "--mirror", server.url, "--timeout", "1", "--retries", "1") == 0
    )
    assert (tmp_path / "DTB3_H15.csv").read_text() == rates
    said = "DTB3.csv: waiting for 127.0.0.1" if "silent" in replies else "504 Gateway Timeout; trying again"
    assert said in capsys.readouterr().err


def test_another_archive_is_not_taken_for_the_boards(server, tmp_path, capsys):
    server.replies = [404, release(RATES.decode()).replace(b"H15_data", b"H41_data")]
    assert download(tmp_path, "rate", "--mirror", server.url) == 1
    assert "is not the H.15 release" in capsys.readouterr().err


def test_yahoos_chart_becomes_its_closes_without_blanks_or_todays_last_trade(server, tmp_path, monkeypatch):
    frame = prices("1989-12-29", "1990-05-01", 370)  # over a change of the clocks
    frame.loc[5, "Close"] = None
    monkeypatch.setattr("time.time", pd.Timestamp("1990-05-01 15:00", tz="America/New_York").timestamp)
    saved = pd.read_csv(fetch(server, tmp_path, chart(frame), name="total_return"))
    pd.testing.assert_frame_equal(saved, frame[:-1].dropna().reset_index(drop=True))


def test_a_mirror_may_hold_the_saved_csv_in_place_of_a_chart(server, tmp_path):
    text = prices("1989-12-29", "1990-02-28", 370).to_csv(index=False).encode()
    assert fetch(server, tmp_path, text, name="total_return").read_bytes() == text


@pytest.mark.parametrize(
    ("reply", "message"),
    [
        (b'{"chart": {"result": null, "error": {"description": "No data found"}}}', "says 'No data found'"),
        (b'{"chart": {"result": [{"meta": {}}]}}', "is not a chart"),
        (b'{"chart": {"result": [{"meta"', "cut short"),
        (chart(prices("1989-12-01", "1990-12-31", 370)[::21]), "no row for most days"),
    ],
    ids=["error", "no prices", "cut short", "monthly"],
)
def test_yahoos_other_answers_are_refused(server, tmp_path, reply, message):
    with pytest.raises(InputError, match=message):
        fetch(server, tmp_path, reply, name="total_return")


def test_the_command_goes_on_after_a_failure_and_keeps_what_it_has(server, tmp_path, capsys):
    server.replies = [404, RATES]
    assert download(tmp_path, "skew", "rate", "--mirror", server.url) == 1
    assert "not fetched: skew" in capsys.readouterr().err
    assert download(tmp_path, "rate") == download(tmp_path, "--list") == 0
    assert server.paths == ["/SKEW_History.csv", "/DTB3.csv"]


def test_each_optional_source_says_what_it_costs_and_how_to_get_it(invented, tmp_path, capsys):
    invented.down = {"SP500TR.csv"}
    assert download(tmp_path, "--allow-missing", "--quiet") == 0
    said = capsys.readouterr().err
    for name in SOURCES.keys() - REQUIRED:
        assert f"Without it, {SOURCES[name].loss}" in said
        assert SOURCES[name].by_hand in said
    with pytest.warns(UserWarning, match="dividend_yield"):
        assert load_market(tmp_path).summary["dividend_yield_assumed"]


def test_a_second_publisher_stands_in_for_the_first(invented, tmp_path):
    assert download(tmp_path / "first", *REQUIRED, "total_return") == 0
    invented.down = {"SPX_History.csv", "VIX_History.csv", "DTB3.csv"}
    assert download(tmp_path / "second", *REQUIRED, "total_return") == 0
    assert (tmp_path / "second" / "GSPC.csv").exists()
    first, second = (load_market(tmp_path / name).frame for name in ("first", "second"))
    pd.testing.assert_frame_equal(first, second, atol=0.005)


def test_the_surface_must_have_its_hash_and_its_second_copy_stands_in(server, tmp_path, monkeypatch, capsys):
    invented = b"Dates,beta_1,beta_2,beta_3,beta_4,beta_5\n02-Jan-2018,0.2,-0.04,0.24,-0.02,-0.01\n"
    pinned = replace(SOURCES["surface"], sha256=hashlib.sha256(invented).hexdigest())
    monkeypatch.setitem(SOURCES, "surface", pinned)
    altered = invented.replace(b"0.24", b"0.25")
    server.replies = [404, altered]
    assert download(tmp_path, "surface", "--mirror", server.url) == 1
    assert f"and not {pinned.sha256}" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
    server.replies = [altered, invented]
    assert download(tmp_path, "surface", "--mirror", server.url) == 0
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [invented]
    assert "François, Galarneau-Vincent, Gauthier and Godin" in capsys.readouterr().err


def test_a_required_source_stops_the_run_unless_the_folder_has_its_series(invented, tmp_path, capsys):
    invented.down = {"DTB3.csv", "DTB3_H15.csv"}
    assert download(tmp_path, *REQUIRED, "--allow-missing") == 1
    assert "open https://fred.stlouisfed.org/graph/fredgraph.csv?id=DTB3 in a" in capsys.readouterr().err
    (tmp_path / "saved by hand.csv").write_bytes((invented.folder / "DTB3.csv").read_bytes())
    assert download(tmp_path, *REQUIRED, "--allow-missing") == 0


def test_without_a_network_it_fails_soon_and_no_run_goes_on_to_simulate(tmp_path, monkeypatch, capsys):
    pauses = []
    monkeypatch.setattr(transfer.time, "sleep", pauses.append)
    assert download(tmp_path, "--allow-missing", "--retries", "3") == 1
    assert f"0 of {len(SOURCES)} public sources" in capsys.readouterr().err
    assert pauses == [1, 2, 4]  # for the first address of the one host


def test_the_check_of_addresses_finds_one_that_a_second_would_hide(invented, project, monkeypatch, capsys):
    for name in SOURCES.keys() - REQUIRED:
        monkeypatch.delitem(SOURCES, name)
    check = runpy.run_path(str(project / ".github" / "check_addresses.py"))["check"]
    assert check(retries=0) == 0
    invented.down = {"SPX_History.csv"}
    assert check(retries=0) == 1
    assert f"FAILED index: {invented.url}/SPX_History.csv: the server answered 503" in capsys.readouterr().out


def test_the_publishers_real_files_are_accepted_and_recognised(shared_data, tmp_path, capsys):
    with publishers(shared_data / "public") as running:
        assert download(tmp_path, "--mirror", running.url, "--quiet") == 0
    assert len(capsys.readouterr().err.splitlines()) == 2
    saved = {path.name for path in tmp_path.iterdir()}
    assert saved == {source.addresses[0].file for source in SOURCES.values()}
    assert load_market(tmp_path).summary["basis"] == "real"
    ours, theirs = (read_series(folder / "SP500TR.csv") for folder in (tmp_path, shared_data / "public"))
    pd.testing.assert_series_equal(ours, theirs, rtol=1e-12)
