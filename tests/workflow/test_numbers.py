"""The workflow gives each table its own fits, days and scale: a run's cells against its fits and series."""

import numpy as np
import pandas as pd
import pytest
import yaml

import dhng
from dhng.study.fits import option_series
from tests.workflow.runs import RESULTS, SMALL

SAMPLE = yaml.safe_load(SMALL.read_bytes())["sample"]
FOUR = ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
# By table and column: the fit and the scale that the paper describes.
ERRORS = {
    "4": {name: (f"{name}_full", "log") for name in FOUR},
    "5": {name: (f"{name}_early", "log") for name in FOUR},
    "s1": {name: (f"{name}_full", "level") for name in FOUR},
    "s2": {name: (f"{name}_early", "level") for name in FOUR},
    "s4": {
        f"{scale}_{model}": (f"{model}_opt_full", scale)
        for scale in ("log", "level")
        for model in ("auxiliary", "dhng")
    },
}


@pytest.fixture(scope="module")
def results(finished):
    return finished[0] / RESULTS


def cells(results, table):
    return pd.read_csv(results / "cells" / f"table_{table}.csv").set_index(["row", "column"])["value"]


@pytest.mark.parametrize("table", ERRORS)
def test_pricing_errors_are_those_of_the_right_fit_on_the_right_days(results, table):
    found = cells(results, table)
    panel = pd.read_parquet(results / "data" / "options.parquet")
    for column, (fit, scale) in ERRORS[table].items():
        days = pd.read_parquet(results / "series" / f"{fit}_days.parquet")
        options = option_series(dhng.load(results / "fits" / f"{fit}.json"), days, panel)
        pairs = {
            "vix": days[["vix", "model_vix"]],
            "all": 100 * options.set_index("date")[["implied_vol", "model_vol"]],
        }
        for row, pair in pairs.items():
            pair = pair[pair.index > SAMPLE["split"]] if fit.endswith("early") else pair
            errors = (100 * np.log(pair) if scale == "log" else pair).diff(axis=1).iloc[:, 1]
            assert found[row, column] == pytest.approx(np.sqrt((errors**2).mean())), (row, column)


@pytest.mark.parametrize(("table", "columns"), [("3", FOUR), ("s3", ["auxiliary_opt", "dhng_opt"])])
def test_estimates_are_those_of_the_fit_that_heads_their_column(results, table, columns):
    found = cells(results, table)
    for column in columns:
        model, target = column.split("_")
        fit = dhng.load(results / "fits" / f"{column}_full.json")
        assert fit.model.method == model
        assert [found["gamma", column], found[f"loglik_r_{target}", column]] == pytest.approx(
            [fit.parameters.gamma, fit.loglik]
        )


def test_what_is_out_of_sample_starts_where_its_fit_ends(results):
    for name in FOUR:
        for window, last in (("early", "split"), ("full", "end")):
            fit = dhng.load(results / "fits" / f"{name}_{window}.json")
            assert fit.filtered.index[-1] == pd.Timestamp(SAMPLE[last])
