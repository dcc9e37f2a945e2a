"""The same inputs through the library, the command's flags, its data folder and the workflow's functions."""

import io
import json
import re
import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.cli.main import main
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel
from dhng.settings.market import PAPER_MARKET, MarketSettings
from tests.io.options import invented
from tests.reading import load_market

DAYS = PAPER_MARKET.exchange.sessions("2018-09-04", "2019-04-30")
DAY = "2019-03-05"
FILES = {"index": "spx.csv", "vix": "vol.csv", "rate": "bills.csv"}


@dataclass(frozen=True)
class Inputs:
    index: pd.Series
    vix: pd.Series
    rate: pd.Series  # in percent


@dataclass
class Outcome:
    values: pd.DataFrame | None  # None if refused
    said: str


@pytest.fixture(scope="module")
def clean():
    random = np.random.default_rng(1)
    index = 2800 * np.exp(random.normal(0, 0.008, DAYS.size).cumsum())
    vix = 17 * np.exp(random.normal(0, 0.05, DAYS.size))
    rate = 2.3 + random.normal(0, 0.01, DAYS.size).cumsum()
    return Inputs(*(pd.Series(values.round(2), DAYS) for values in (index, vix, rate)))


def heard(function):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", dhng.DataWarning)
        try:
            return Outcome(function(), "\n".join(str(warning.message) for warning in caught))
        except dhng.InputError as error:
            return Outcome(None, str(error))


def observed(days, vix):
    return pd.DataFrame(np.c_[days["return"], days["rate"], vix], pd.DatetimeIndex(days.index).date)


@pytest.fixture
def doors(tmp_path, capsys, published):
    def command(*words):
        code = main(
            ["filter", "--params", "dhng_opt", "--save", str(tmp_path / "fit.json"), *map(str, words)]
        )
        said = "\n".join(line for line in capsys.readouterr().err.splitlines() if line.startswith("dhng: "))
        fit = None if code else dhng.load(tmp_path / "fit.json")
        return Outcome(fit and observed(fit.filtered, fit.fitted["market_vol"]), said)

    def send(inputs, **stated):
        folder = tmp_path / "data"
        folder.mkdir(exist_ok=True)
        for need, name in FILES.items():
            getattr(inputs, need).rename("close").to_csv(folder / name)
        flags = [word for key, value in stated.items() for word in (f"--{key.replace('_', '-')}", value)]
        section = {"files": FILES, "dividend_yield": 0.0, "series": ["index", "rate", "vix"]}
        (tmp_path / "config.json").write_text(pd.Series({"market": section}).to_json())
        listed = {key: [value] if key == "trust" else value for key, value in stated.items()}
        settings = MarketSettings(**section | listed)

        def library():
            fit = dhng.filter(
                published, None, inputs.vix, prices=inputs.index, rate=inputs.rate, sigma_e=0.09, **stated
            )
            return observed(fit.filtered, fit.fitted["market_vol"])

        def workflow():
            frame = load_market(folder, settings=settings).frame
            return observed(
                frame.assign(**{"return": frame["total_return"], "rate": 252 * frame["rate"]}), frame["vix"]
            )

        index, vix, rate = (folder / name for name in FILES.values())
        return {
            "library": heard(library),
            "flags": command("--prices", index, "--vix", vix, "--rate", rate, *flags),
            "folder": command("--data", folder, "--config", tmp_path / "config.json", *flags),
            "workflow": heard(workflow),
        }

    return send


def expected(inputs):
    days = pd.DataFrame({"return": np.log(inputs.index).diff(), "rate": inputs.rate / 100})[1:]
    return observed(days, inputs.vix[1:])


def test_a_command_does_not_need_the_predictors_files_that_its_config_names(doors, clean, tmp_path):
    doors(clean)
    config = tmp_path / "config.json"
    predictors = {"predictors": {"survey_uncertainty_file": "absent.csv"}}
    config.write_text(json.dumps(json.loads(config.read_text()) | predictors))
    assert (
        main(["filter", "--params", "dhng_opt", "--data", str(tmp_path / "data"), "--config", str(config)])
        == 0
    )


def times(series, factor, start, end=None):
    return series.mask((series.index >= start) & (series.index <= (end or series.index[-1])), series * factor)


def spoiled(clean, need, spoil):
    return replace(clean, **{need: spoil(getattr(clean, need))})


@pytest.mark.parametrize(
    ("need", "spoil", "warning"),
    [
        (
            "index",
            lambda s: s.asfreq("B").ffill(),
            "dropped 7 blank or padded rows on closed days: 2018-11-22",
        ),
        ("index", lambda s: s.asfreq("D").ffill(), "blank or padded rows on closed days: 2018-09-08"),
        ("index", lambda s: s.asfreq("B"), "dropped 7 blank or padded rows on closed days: 2018-11-22"),
        ("index", lambda s: pd.concat([s, s[:3]]), "repeated rows|doubled rows"),
        ("vix", lambda s: s.asfreq("D").ffill(), "2018-09-08"),
        ("vix", lambda s: s / 100, "taken to be a decimal"),
    ],
)
def test_what_is_put_right_is_the_same_and_said_at_every_door(doors, clean, need, spoil, warning):
    for door, outcome in doors(spoiled(clean, need, spoil)).items():
        pd.testing.assert_frame_equal(outcome.values, expected(clean), obj=door)
        assert re.search(warning, outcome.said), door


@pytest.mark.parametrize(
    ("need", "spoil", "cause"),
    [
        ("index", lambda s: times(s, 0.1, DAY, DAY), f"on {DAY} and back"),
        ("index", lambda s: times(s, 0.25, DAY), f"on {DAY}, which looks like.*a split"),
        ("vix", lambda s: times(s, 10, DAY, DAY), f"on {DAY} and back"),
        ("rate", lambda s: times(s, 10, DAY, DAY), f"on {DAY} and back"),
    ],
)
def test_a_slip_is_refused_by_file_and_day_unless_trusted(doors, clean, need, spoil, cause):
    inputs = spoiled(clean, need, spoil)
    for door, outcome in doors(inputs).items():
        name = need.replace("index", "prices") if door == "library" else FILES[need]
        assert outcome.values is None, door
        assert re.search(f"{name}: .*{cause}.*trust.*{DAY}", outcome.said), door
    for door, outcome in doors(inputs, trust=DAY).items():
        pd.testing.assert_frame_equal(outcome.values, expected(inputs), obj=door)


@pytest.mark.parametrize(
    ("need", "spoil", "cause"),
    [
        ("index", lambda s: times(s, np.nan, DAY, "2019-03-08"), DAY),
        ("index", lambda s: times(s, np.nan, DAY, "2019-03-08").dropna(), f"4 sessions in a row from {DAY}"),
        ("index", lambda s: times(s, -1, DAY, DAY), f"not positive on {DAY}"),
        ("index", lambda s: pd.concat([s, 1.01 * s[DAY:DAY]]), f"different values for one date: {DAY}"),
        ("vix", lambda s: 100 * s, "looks like a price"),
        ("rate", lambda s: 100 * s, "should hold a rate in percent"),
    ],
)
def test_what_cannot_be_used_is_refused_at_every_door(doors, clean, need, spoil, cause):
    for door, outcome in doors(spoiled(clean, need, spoil)).items():
        assert outcome.values is None, door
        assert cause in outcome.said, door


@pytest.mark.parametrize(
    ("percent", "scale", "unit", "warned"),
    [
        (lambda s: s, 1, "percent", {"library"}),
        (lambda s: s, 0.01, "decimal", {"flags", "folder", "workflow"}),
        (lambda s: (s - s.min() + 0.01).round(2), 1, "percent", {"library"}),
    ],
    ids=["percent", "decimal", "percent near zero"],
)
def test_a_rate_in_either_unit_is_the_same_rate(doors, clean, percent, scale, unit, warned):
    meant = spoiled(clean, "rate", percent)
    given = replace(meant, rate=scale * meant.rate)
    for stated, expects_warning in (({}, warned), ({"rate_unit": unit}, set())):
        outcomes = doors(given, **stated)
        for door, outcome in outcomes.items():
            pd.testing.assert_frame_equal(outcome.values, expected(meant), obj=door)
        assert {
            door for door, outcome in outcomes.items() if re.search("rate.unit", outcome.said)
        } == expects_warning


def test_only_a_folder_fills_a_short_gap_and_it_says_so(doors, clean):
    outcomes = doors(spoiled(clean, "index", lambda s: times(s, np.nan, DAY, DAY)))
    assert {door for door, outcome in outcomes.items() if outcome.values is None} == {"library", "flags"}
    assert all(DAY in outcome.said for outcome in outcomes.values())


@pytest.mark.parametrize(
    "spoil",
    [lambda q: q.assign(bid=0.0), lambda q: q.assign(bid=q["ask"], ask=q["bid"])],
    ids=["zero", "crossed"],
)
def test_a_faulty_quote_enters_by_no_door(tmp_path, capsys, published, spoil):
    """The faulty put is the most traded, so that the selection would pick it if it passed."""
    sound = invented.quotes([DAY], ["2019-04-26"], range(2700, 2901, 50))
    is_faulty = (sound["strike"] == 2750) & (sound["side"] == "P")
    chain = pd.concat([sound[~is_faulty], spoil(sound[is_faulty])])
    chain = chain[["date", "expiry", "side", "strike", "bid", "ask", "volume"]].rename(
        columns={"side": "kind"}
    )
    index = pd.Series(invented.SPOT * np.exp(0.005 * (np.arange(DAYS.size) % 3)), DAYS, name="SPX")
    index *= invented.SPOT / index[DAY]
    (folder := tmp_path / "data").mkdir()
    index.to_csv(folder / "spx.csv")
    pd.Series(100 * invented.RATE, DAYS, name="DTB3").to_csv(folder / "bills.csv")
    chain.to_csv(quotes := tmp_path / "chain.csv", index=False)

    def command(*words):
        assert main(list(map(str, words))) == 0
        return capsys.readouterr()

    def filtered(path, *data):
        printed = command("filter", "--params", "dhng_opt", "--fitted", "--options", path, *data)
        return pd.read_csv(io.StringIO(printed.out)), printed.err

    with pytest.warns(dhng.DataWarning, match="options: .*left out"):
        library = dhng.filter(published, options=chain, prices=index, rate=invented.RATE, sigma_e=0.09).fitted
    # Good Friday lies ahead, beyond the last return: 37 sessions, and not 38 weekdays.
    assert set(library["days"]) == {37}
    np.testing.assert_allclose(library["market_vol"], 100 * invented.VOL, rtol=1e-3)
    (tidy := tmp_path / "tidy.csv").write_text(command("read", "options", quotes).out)
    flags = ("--prices", folder / "spx.csv", "--rate", folder / "bills.csv", "--end", DAY)
    for path, data in ((quotes, flags), (quotes, ("--data", folder, "--end", DAY)), (tidy, flags)):
        found, said = filtered(path, *data)
        np.testing.assert_allclose(found[["days", "market_vol"]], library[["days", "market_vol"]], rtol=1e-6)
        assert re.search(f"{path.name}: .*left out", said)
    with pytest.warns(dhng.DataWarning, match="dividend_yield"):
        market = load_market(folder, need_vix=False).frame
    with pytest.warns(dhng.DataWarning, match="names the underlying"):
        panel = build_panel([quotes], Scope(market)).panel
    assert panel["strike"].tolist() not in ([], [2750])
    (selected := tmp_path / "selected.csv").write_text(command("select", quotes, "--data", folder).out)
    found, _ = filtered(selected, "--data", folder)
    np.testing.assert_allclose(
        found[["days", "market_vol"]], np.c_[panel["days"], 100 * panel["implied_vol"]]
    )
