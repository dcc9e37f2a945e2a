"""The best simple rival beside the two models, from errors of known sizes to the console's last lines."""

import re

import numpy as np
import pytest

from dhng.report.duels import duels
from dhng.report.headline import headline
from dhng.report.scorecard import score
from dhng.settings.market import PAPER_MARKET, MarketSettings
from tests.report.conftest import OTHER_MARKET, contest_rows

CLAIMS = {"counts": {"all": 21, "holds": 6, "close": 5, "depends": 1, "fails": 2, "unjudged": 7}}


def test_a_duel_has_both_models_on_all_prices_and_the_best_rival_on_its_own():
    half = np.repeat([np.nan, 1], 50)
    rows = contest_rows(
        model_vol=np.repeat([1, -7], 50),
        chng=20,
        yesterday=4 * half,
        scaled_index=6,
        yesterday_plus_change=3 * half,
        scaled_chng=2,
    )
    (duel,) = duels(rows)
    expected = {"count": 100, "dhng": 5, "bias": -3, "chng": 20, "with_change": 3}
    expected |= {"rival": "yesterday", "benchmark_rmse": 4, "model_rmse": 7}
    assert {key: duel[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("chng", "yesterday", "changed", "expected"),
    [(20, 8, 7, [True, True, True]), (6, 8, 9, [True, False, False]), (4, 3, 4, [False, True, False])],
)
def test_who_beats_whom(chng, yesterday, changed, expected):
    (duel,) = duels(contest_rows(model_vol=5, chng=chng, yesterday=yesterday, yesterday_plus_change=changed))
    assert [duel[key] for key in ("beats_chng", "rival_beats_chng", "change_helps")] == expected


def test_a_duel_needs_real_prices_chng_and_a_simple_rival():
    assert len(duels(contest_rows(basis="proxy", model_vol=5, chng=9, yesterday=4))) == 1
    assert not duels(contest_rows(basis="simulated", model_vol=5, chng=9, yesterday=4))
    assert not duels(contest_rows(model_vol=5, yesterday=4))
    assert not duels(contest_rows(model_vol=5, chng=9, scaled_chng=4))


def as_read(text):
    """The numbers of each line of the table, by its label and their headings."""
    names, *lines = text.splitlines()[1:]
    rows = (re.fullmatch(r" +(.+?)((?: +\d+\.\d\d)+)( +paper: .*)?", line) for line in lines)
    return {row[1]: dict(zip(names.split(), map(float, row[2].split()), strict=False)) for row in rows if row}


@pytest.fixture
def sum_up(paper, make_cells, config):
    def run(changes, profile=PAPER_MARKET, **rows):
        card = score(paper, make_cells(changes), config["scorecard"], compare=profile.is_papers)
        facts = {f"rivals_{name}": {"rows": rows.get(name, [])} for name in ("vix", "options", "held_out")}
        return headline(card, facts | {"claims": CLAIMS}, profile)

    return run


def test_the_headline_has_each_number_under_its_model_and_beside_its_sample(sum_up):
    def contest(prices, window, model, yesterday, basis="real"):
        return contest_rows(prices, window, model, basis, model_vol=7, chng=30, yesterday=yesterday)

    text = sum_up(
        {"[45]/all/*": {"basis": "proxy"}, "4/vix/dhng_vix": {"value": 3.0}},
        vix=contest("vix", "in", "DHNG[VIX]", 1) + contest("vix", "out", "DHNG[VIX]", 2),
        options=contest("selected", "out", "DHNG[Opt]", 3)
        + contest("selected", "in", "DHNG[VIX]", 4)
        + contest("repeated", "out", "DHNG[Opt]", 5, "proxy"),
        held_out=contest("mine", "out", "DHNG[VIX]", 6, "proxy"),
    )
    # The first four are the paper's Tables 4 and 5, but for the one that was changed.
    assert as_read(text) == {
        "VIX, in sample": {"DHNG": 3, "CHNG": 17.49, "Rival": 1},
        "VIX, out of sample": {"DHNG": 4.78, "CHNG": 18.33, "Rival": 2},
        "Options, in sample (proxy)": {"DHNG": 9.19, "CHNG": 22.88},
        "Options, out of sample (proxy)": {"DHNG": 9.81, "CHNG": 20.98, "Rival": 3},
        "Options quoted the day before, out of sample (proxy)": {"DHNG": 7, "CHNG": 30, "Rival": 5},
        "Held out: mine (proxy)": {"DHNG": 7, "CHNG": 30, "Rival": 6},
    }
    assert re.search(r"VIX, in sample .*paper: 4\.308 and 17\.49", text)
    assert re.search("1,?317 match, 0 are close and 1 differ", text)
    assert "8 proxy, 0 simulated, 0 missing" in text
    assert re.search(r"21 claims.* 6 hold, 5 are close, 1 depend.*\s+2 fail and 7 need", text)


def test_the_headline_sets_nothing_published_beside_simulated_data_or_another_market(sum_up):
    simulated = sum_up({"[45]/*/*": {"basis": "simulated"}})
    assert [label.endswith("(SIMULATED)") for label in as_read(simulated)] == [True] * 4
    assert "paper:" not in simulated
    other = sum_up({"[45]/vix/*": {"basis": "missing"}}, MarketSettings(**OTHER_MARKET))
    assert list(as_read(other)) == ["Options, in sample", "Options, out of sample"]
    assert not re.search("paper|published|Rival", other)
