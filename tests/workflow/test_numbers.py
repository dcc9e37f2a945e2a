"""The workflow gives each table its own fits, days and scale: a run's cells against its fits and series."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

import dhng
from dhng.files import read_json
from tests.workflow.runs import RESULTS, SMALL, reproduce

SAMPLE = yaml.safe_load(SMALL.read_bytes())["sample"]
FOUR = ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
# By table and column: the fit and the scale that the paper describes.
ERRORS = {
    table: {name: (f"{name}_{window}", scale) for name in FOUR}
    for table, window, scale in (
        ("4", "full", "log"),
        ("5", "early", "log"),
        ("s1", "full", "level"),
        ("s2", "early", "level"),
    )
} | {
    "s4": {
        f"{scale}_{model}": (f"{model}_opt_full", scale)
        for scale in ("log", "level")
        for model in ("auxiliary", "dhng")
    }
}


@pytest.fixture(scope="module")
def results(finished):
    return finished[0] / RESULTS


def cells(results, table):
    return pd.read_csv(results / "cells" / f"table_{table}.csv").set_index(["row", "column"])["value"]


@pytest.mark.parametrize("table", ERRORS)
def test_pricing_errors_are_those_of_the_right_fit_on_the_right_days(results, table):
    found = cells(results, table)
    for column, (fit, scale) in ERRORS[table].items():
        days, options = (
            pd.read_parquet(results / f"series/{fit}_{part}.parquet") for part in ("days", "options")
        )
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
        (model, target), fit = column.split("_"), dhng.load(results / "fits" / f"{column}_full.json")
        assert fit.model.method == model
        assert [found["gamma", column], found[f"loglik_r_{target}", column]] == pytest.approx(
            [fit.parameters.gamma, fit.loglik]
        )


def test_what_is_out_of_sample_starts_where_its_fit_ends(results):
    for name in FOUR:
        for window, last in (("early", "split"), ("full", "end")):
            fit = dhng.load(results / "fits" / f"{name}_{window}.json")
            assert fit.filtered.index[-1] == pd.Timestamp(SAMPLE[last])
    assert read_json(results / "facts" / "forecast_intervals.json")["after"] == SAMPLE["end"]


def test_held_out_options_are_priced_by_the_early_fits(tmp_path):
    plan = reproduce(tmp_path, "--dry-run", "table_holdout")
    (inputs,) = re.findall(r"rule holdout:\s+input: (.*)", plan)
    assert re.findall(r"fits.(\w+)\.json", inputs) == ["chng_vix_early", "dhng_vix_early"]
