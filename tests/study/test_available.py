"""Which products a run's data can give, and the words for what the others need."""

from dataclasses import replace

import pytest

from dhng.settings.config import checked_config
from dhng.study.available import AvailableInputs, OptionCoverage, Survey

REAL = Survey(
    files={},
    market_is_simulated=False,
    options_are_simulated=False,
    has_vix=True,
    options_origin="files",
    days=8064,
    days_to_split=4536,
    months=384,
    notices=[],
)


def inputs(coverage=None, **changes):
    """Without a `coverage`, the options have not been read, and must not be asked about."""
    found = AvailableInputs(replace(REAL, **changes), checked_config(), lambda: coverage or pytest.fail())
    found.declare(["early_fit"], "split", "options_before_split")
    found.declare(["table"], ("vix", "early_fit"))
    found.declare(["regression"], "table", "predictors")
    return found


def test_one_alternative_is_enough_and_the_options_are_then_not_waited_for():
    assert inputs().lacks("table") == ""
    assert inputs().lacks("never_declared") == ""


def test_options_that_start_after_the_split_give_no_early_fit():
    late = inputs(OptionCoverage(19, 3000, 30))
    assert late.lacks("early_fit") == "option prices on 20 days or more up to sample.split (2007-12-31)"
    assert late.lacks("options") == ""
    assert inputs(OptionCoverage(20, 0, 30)).lacks("early_fit") == ""


@pytest.mark.parametrize(("days_to_split", "is_made"), [(99, False), (100, True), (8064, False)])
def test_a_split_needs_days_on_both_sides(days_to_split, is_made):
    assert (
        inputs(options_origin="generated", days_to_split=days_to_split).lacks("early_fit") == ""
    ) == is_made


def test_all_that_is_lacking_is_named():
    lacking = inputs(has_vix=False, options_origin="none").lacks("regression")
    assert lacking.startswith("a volatility index (VIX), or option prices on 20 days")
    assert lacking.endswith(", and the monthly economic series")


def test_a_misspelt_need_is_refused():
    with pytest.raises(ValueError, match="no data or product is called vxi"):
        inputs().declare(["figure"], ("options", "vxi"))
