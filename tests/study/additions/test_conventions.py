from functools import reduce
from operator import getitem

import numpy as np
import pandas as pd
import pytest

from dhng.arrays import rms
from dhng.documents import load_document
from dhng.report.further import further_numbers
from dhng.study.additions.conventions import convention_effects, variants, weekday_pattern


@pytest.fixture(scope="module")
def effects(vix_fits, world, sample, config):
    full = vix_fits["dhng_vix_full"]
    return convention_effects(
        full, vix_fits["dhng_vix_early"], world.market, sample, config["estimation"], None
    )


@pytest.mark.parametrize(
    ("convention", "settings"),
    [("horizon", {"vix_horizon": 22}), ("calendar", {"closed_day_weight": "estimated"})],
)
def test_a_row_is_what_fits_of_its_own_give_in_and_out_of_sample(
    effects, vix_fits, evaluate, convention, settings
):
    row = effects.frame.set_index("convention").loc[convention]
    full = evaluate("dhng_vix_full", **settings).fit
    change = full.loglik - vix_fits["dhng_vix_full"].fit.loglik
    assert abs(change) > 0.02
    assert row["loglik_change"] == pytest.approx(change, abs=0.005)
    later_errors = evaluate("dhng_vix_early", **settings).vix_errors["2008":]
    assert row["rmse_out"] == pytest.approx(100 * rms(later_errors), rel=1e-3)


def test_nested_variants_are_in_order_of_likelihood(effects):
    changes = effects.frame.set_index("convention")["loglik_change"]
    assert (changes[["first_eta_zeta", "first_eta_one", "omega_zero"]] < 0.001).all()
    assert changes["student_calendar"] > changes["student"] - 0.001
    assert np.isnan(changes["price_returns"])


def test_the_variants_find_the_plain_model_that_made_the_data(effects):
    rows = effects.frame.set_index("convention")
    assert rows.loc["calendar", "closed_day_weight"] == pytest.approx(1, abs=0.2)
    assert rows.loc["student", "nu"] > 20
    assert set(effects.facts["weekdays"]) == {"paper", "calendar"}


def test_a_variant_is_offered_only_if_it_differs_from_the_run(world, config):
    def offered(market=world.market, **settings):
        return {variant.convention for variant in variants(market, config["estimation"] | settings, None)}

    usual = offered()
    assert usual - offered(world.market.assign(total_return=world.market["price_return"])) == {
        "price_returns"
    }
    assert usual - offered(errors="student") == {"student", "student_calendar"}
    assert usual - offered(fixed={"omega": 1e-6}) == {"omega_zero"}
    assert offered(closed_day_weight="estimated") - usual == {"no_calendar"}


def test_a_planted_monday_effect_shows_in_the_means_and_the_autocorrelations():
    days = pd.bdate_range("2020-01-06", periods=2000)
    noise = pd.Series(np.random.default_rng(0).normal(size=days.size), days)
    found = weekday_pattern(noise + 3 * (days.day_of_week == 0))
    expected = {"Monday": 3, "Tuesday": 0, "Wednesday": 0, "Thursday": 0, "Friday": 0}
    assert found["means"] == pytest.approx(expected, abs=0.15)
    assert found["significant_lags"] == 100
    assert weekday_pattern(noise)["significant_lags"] <= 10


def test_each_declared_convention_names_a_setting_and_speaks_in_sentences(project, config):
    for convention in load_document(project / "config" / "conventions.yaml")["conventions"]:
        *section, key = convention["setting"].split(".")
        assert key in reduce(getitem, section, config)
        assert all(convention[part].endswith(".") for part in ("default", "alternatives", "reason"))


def test_the_numbers_that_the_report_quotes_go_into_further_csv(effects):
    guarded = further_numbers({"conventions": effects.facts}).set_index(["table", "row", "column"])["value"]
    rows = effects.frame.set_index("convention")
    assert guarded.index.is_unique
    assert guarded["conventions", "calendar", "rmse_out"] == pytest.approx(rows.loc["calendar", "rmse_out"])
    monday = effects.facts["weekdays"]["paper"]["means"]["Monday"]
    assert guarded["weekdays", "paper", "Monday"] == pytest.approx(monday)
