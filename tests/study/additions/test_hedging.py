from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from dhng.arrays import rms
from dhng.study.additions.hedging import HEDGES, hedging_errors


def black_call_and_delta(quotes):
    total_vol = quotes["implied_vol"] * np.sqrt(quotes["years"])
    d1 = np.log(quotes["forward"] / quotes["strike"]) / total_vol + total_vol / 2
    return quotes["forward"] * norm.cdf(d1) - quotes["strike"] * norm.cdf(d1 - total_vol), norm.cdf(d1)


def test_the_true_models_hedge_beats_blacks(option_fits, followed, scorer, price):
    rows = hedging_errors(option_fits["dhng_opt_early"], followed, scorer).frame.set_index("rival")
    first = followed[followed["selected"]].reset_index()
    later = followed[~followed["selected"]].reset_index()
    bought, black_delta = black_call_and_delta(first)
    sold, _ = black_call_and_delta(later)

    def rmse(hedge):
        errors = (sold - bought - hedge * (later["forward"] - first["forward"])) / first["forward"]
        return 100 * rms(errors[later["date"] > "2008"])

    greeks = price(first, greeks=True)
    expected = {
        "delta": rmse(greeks["delta"]),
        "hedge_ratio": rmse(greeks["hedge_ratio"]),
        "black_plus_correction": rmse(greeks["hedge_ratio"]),  # the market is at the model's volatility
    }
    assert rows.loc[list(expected), "benchmark_rmse"].to_dict() == pytest.approx(expected, rel=1e-3)
    assert rows["model_rmse"].tolist() == pytest.approx([rmse(black_delta)] * len(rows))
    assert rows.loc["hedge_ratio", "ratio"] < 1 < rows.loc["delta", "ratio"]


def test_no_later_day_reaches_an_earlier_hedge(option_fits, followed, scorer):
    early = option_fits["dhng_opt_early"]
    shorter = replace(scorer, sample={**scorer.sample, "end": "2008-06-13"})
    changed = followed.assign(
        implied_vol=followed["implied_vol"] * np.where(followed["date"] > "2008-06-13", 2, 1)
    )
    found = hedging_errors(early, followed, shorter).frame
    assert found["rival"].tolist() == list(HEDGES)
    pd.testing.assert_frame_equal(found, hedging_errors(early, changed, shorter).frame)


def test_options_that_are_never_quoted_again_give_no_rows(option_fits, followed, scorer):
    assert hedging_errors(option_fits["dhng_opt_early"], followed[followed["selected"]], scorer).frame.empty
