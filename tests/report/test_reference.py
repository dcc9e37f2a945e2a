import json
import shutil

import pandas as pd
import pytest

from dhng.errors import InputError
from dhng.report import reference


@pytest.fixture
def committed(project):
    return project / "results" / "reference"


@pytest.fixture
def run(committed, tmp_path):
    """A run that equals the committed reference for the public data."""
    shutil.copytree(committed, tmp_path / "run")
    (tmp_path / "run" / "data").mkdir()
    for name, summary in (("market", {"basis": "real"}), ("options", {"basis": "proxy", "surface": {}})):
        (tmp_path / "run" / "data" / f"{name}.json").write_text(json.dumps(summary))
    return tmp_path / "run"


def alter(path, row, change):
    frame, key = pd.read_csv(path, dtype=str), row.split(",")
    frame.loc[(frame.iloc[:, : len(key)] == key).all(axis=1), list(change)] = list(change.values())
    frame.to_csv(path, index=False)


@pytest.mark.parametrize(
    ("file", "row", "change", "message"),
    [
        ("scorecard.csv", "4,vix,dhng_vix", {"value": "4.31"}, r"4/vix/dhng_vix was 4\.28\d+, is 4\.31 "),
        ("scorecard.csv", "4,all,dhng_opt", {"value": "1"}, "4/all/dhng_opt was .*, is 1 "),
        ("scorecard.csv", "2,vix,mean", {"status": "close"}, "2/vix/mean lost its match"),
        ("scorecard.csv", "2,vix,std", {"basis": "proxy"}, "2/vix/std was real, is proxy"),
        ("estimates.csv", "dhng_vix_early,omega", {"estimate": "0"}, "estimates/omega/dhng_vix_early was"),
        ("further.csv", "figure_holdout,spx-surfaces all dhng_vix,value", {"value": "17"}, "figure_holdout/"),
        ("claims.csv", "vix_error_halved", {"verdict": "fails"}, "claim vix_error_halved had the verdict"),
    ],
)
def test_the_check_fails_and_names_the_cell(run, committed, config, file, row, change, message):
    assert "agree" in reference.check(run, committed, config["scorecard"])
    alter(run / file, row, change)
    with pytest.raises(InputError, match=f"1 cells have left.*\n  {message}"):
        reference.check(run, committed, config["scorecard"])


def test_the_second_market_is_guarded_too(run, committed, config):
    arguments = run / "sse50etf", committed, config["scorecard"], "sse50etf"
    assert "agree" in reference.check(*arguments)
    alter(run / "sse50etf" / "scorecard.csv", "4,all,dhng_opt", {"value": "6.5"})
    with pytest.raises(InputError, match=r"4/all/dhng_opt was 6\.\d+, is 6\.5 "):
        reference.check(*arguments)


def test_a_run_without_held_out_options_is_checked_on_the_rest_but_renews_nothing(run, committed, config):
    numbers = pd.read_csv(run / "further.csv", dtype=str)
    is_held_out = numbers["table"].isin(["figure_holdout", "rivals_held_out"])
    numbers[~is_held_out].to_csv(run / "further.csv", index=False)
    assert "those were not checked" in reference.check(run, committed, config["scorecard"])
    with pytest.raises(InputError, match="needs held-out options"):
        reference.update(run, run / "renewed")


def test_a_run_with_real_options_is_never_made_the_reference(run, tmp_path):
    (run / "data" / "options.json").write_text('{"basis": "real"}')
    with pytest.raises(InputError, match="has real options"):
        reference.update(run, tmp_path / "reference")
    assert not (tmp_path / "reference").exists()
