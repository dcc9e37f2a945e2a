"""An update with late or revised data gives what one pass over the final data gives."""

import warnings
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dhng

SAVED, ALL = 60, 64


@pytest.fixture
def one_pass(published):
    def run(parameters=published, **data):
        return dhng.filter(parameters, **data, sigma_e=0.05, first_variance="stationary")

    return run


@pytest.fixture
def final(returns, vix, rate):
    return {"returns": returns[:ALL], "vix": vix[:ALL], "rate": rate[:ALL]}


def assert_same(updated, whole, tolerance=1e-9):
    pd.testing.assert_frame_equal(
        updated.filtered, whole.filtered, check_freq=False, rtol=tolerance, atol=tolerance
    )
    pd.testing.assert_frame_equal(updated.fitted, whole.fitted, rtol=tolerance)
    np.testing.assert_allclose(updated.history.next_state, whole.history.next_state, atol=tolerance)


def moved(values, position, change):
    return values + change * (np.arange(len(values)) == position)


@pytest.mark.parametrize("new_days", [0, ALL - SAVED])
@pytest.mark.parametrize(
    ("name", "spoil", "warns"),
    [
        ("vix", lambda values: values[:-1], False),
        ("rate", lambda values: moved(values, SAVED - 1, 0.001), False),
        ("vix", lambda values: moved(values, SAVED - 1, 3), True),
        ("vix", lambda values: moved(values, 0, 1), True),
        ("rate", lambda values: moved(values, 20, 0.001), True),
        ("returns", lambda values: moved(values, SAVED - 1, 0.01), True),
    ],
)
def test_late_and_revised_series(one_pass, published, final, name, spoil, warns, new_days, tmp_path):
    arma = replace(published, theta=(0.3,))
    early = {key: values[:SAVED] for key, values in final.items()}
    one_pass(arma, **early | {name: spoil(early[name])}).save(tmp_path / "fit.json")
    data = {key: values[: SAVED + new_days] for key, values in final.items()}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        updated = dhng.load(tmp_path / "fit.json").update(**data)
    assert [(w.message.finding.code, w.message.finding.source) for w in caught] == [("revised", name)] * warns
    assert_same(updated, one_pass(arma, **data))


def test_the_fits_own_values_stand_where_none_are_given(one_pass, final):
    early = {key: values[:SAVED] for key, values in final.items()}
    saved = one_pass(**early | {"returns": moved(early["returns"], SAVED - 3, 0.01)})
    with pytest.warns(
        dhng.DataWarning, match=f"other values for {final['returns'].index[SAVED - 3]:%Y-%m-%d};"
    ):
        updated = saved.update(final["returns"], final["vix"][SAVED:], rate=final["rate"][SAVED:])
    assert_same(updated, one_pass(**final))


def test_a_day_whose_index_has_not_come_yet_goes_on_with_a_warning(one_pass, final):
    saved = one_pass(**{key: values[:SAVED] for key, values in final.items()})
    with pytest.warns(dhng.DataWarning, match="vix: no value from"):
        waiting = saved.update(**final | {"vix": final["vix"][:SAVED]})
    assert_same(waiting, one_pass(**final | {"vix": final["vix"][:SAVED]}))
    assert_same(waiting.update(**final), one_pass(**final))


def test_a_day_that_the_fit_lacked_is_put_in(one_pass, final):
    with warnings.catch_warnings(action="ignore"):
        saved = one_pass(**{key: values[:SAVED].drop(values.index[50]) for key, values in final.items()})
    assert_same(saved.update(**final), one_pass(**final))


def test_the_same_data_again_and_a_new_constant_rate_change_no_old_day(one_pass, final):
    saved = one_pass(**final)
    assert saved.update(**final | {"vix": final["vix"].round(4), "rate": 0.1}) is saved


def test_old_days_warnings_are_not_repeated(one_pass, final):
    final["vix"] = final["vix"].drop(final["vix"].index[10])
    with pytest.warns(dhng.DataWarning, match="no value on"):
        saved = one_pass(
            **{key: values.loc[: final["returns"].index[SAVED]] for key, values in final.items()}
        )
    with warnings.catch_warnings(action="error"):
        assert len(saved.update(**final).filtered) == ALL


@pytest.mark.parametrize("fault", ["late", "quote", "close"])
def test_late_and_revised_quotes(one_pass, world, final, fault):
    returns = final["returns"]
    quotes = world.options.loc[
        world.options["date"] <= returns.index[-1], ["date", "strike", "days", "forward", "implied_vol"]
    ]
    quotes["years"] = 1.5 * quotes["days"] / 365
    last = returns.index[SAVED - 1]
    early, given = {"returns": returns[:SAVED], "options": quotes[quotes["date"] <= last]}, quotes
    if fault == "late":
        early["options"] = quotes[quotes["date"] < last]
    elif fault == "quote":
        early["options"] = early["options"].assign(
            implied_vol=lambda rows: moved(rows["implied_vol"], len(rows) - 9, 0.02)
        )
    else:
        early["returns"], given = moved(returns[:SAVED], SAVED - 2, 0.01), quotes[quotes["date"] > last]
    saved = one_pass(**early)
    with nullcontext() if fault == "late" else pytest.warns(dhng.DataWarning, match="other values"):
        updated = saved.update(returns, options=given)
    assert_same(updated, one_pass(returns=returns, options=quotes), 1e-3)


def test_another_series_is_refused_with_the_remedy(one_pass, final):
    with pytest.raises(dhng.InputError, match=r"not those that the fit has for .* --restart"):
        one_pass(**final).update(1.5 * final["returns"])
