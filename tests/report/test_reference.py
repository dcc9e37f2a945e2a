import json
import shutil

import pandas as pd
import pytest

from dhng.cli.main import main
from dhng.errors import InputError
from dhng.report import reference
from dhng.report.further import HELD_OUT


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
    """Change the first row that begins with the cells in `row`."""
    frame = pd.read_csv(path, dtype=str)
    key = row.split(",")
    matches = (frame.iloc[:, : len(key)] == key).all(axis=1)
    assert matches.any()
    frame.loc[matches.idxmax(), list(change)] = list(change.values())
    frame.to_csv(path, index=False)


@pytest.mark.parametrize(
    ("file", "row", "change", "message"),
    [
        (
            "scorecard.csv",
            "4,vix,dhng_vix",
            {"value": "4.31"},
            r"4/vix/dhng_vix was 4\.28\d+, and is now 4\.31 ",
        ),
        ("scorecard.csv", "4,all,dhng_opt", {"value": ""}, "4/all/dhng_opt was .*, and is now absent"),
        ("scorecard.csv", "2,vix,mean", {"status": "close"}, "2/vix/mean lost its match"),
        ("scorecard.csv", "2,vix,std", {"basis": "proxy"}, "2/vix/std had the basis real, and now has proxy"),
        ("estimates.csv", "dhng_vix_early,omega", {"estimate": "0"}, "estimates/omega/dhng_vix_early was"),
        ("estimates.csv", "chng_vix_full,omega", {"standard_error": "1"}, ".*omega_se.* was absent"),
        ("further.csv", HELD_OUT[0], {"value": "1"}, f"{HELD_OUT[0]}/"),
        ("claims.csv", "vix_error_halved", {"verdict": "fails"}, "claim/vix_error_halved had the verdict"),
        ("claims.csv", "vix_error_halved", {"value": "1000"}, "claim/vix_error_halved was"),
    ],
)
def test_the_check_and_the_diff_fail_and_name_the_number(run, committed, capsys, file, row, change, message):
    alter(run / file, row, change)
    with pytest.raises(InputError, match=f"1 of its numbers left.*\n  {message}") as refusal:
        reference.check(run, committed)
    assert not reference.agrees_with_reference(run, committed)
    assert main(["diff", str(run), str(committed)]) == 1
    assert str(refusal.value).splitlines()[1] in capsys.readouterr().out


def test_a_small_move_is_listed_and_passes(run, committed, capsys):
    alter(run / "scorecard.csv", "4,vix,dhng_vix", {"value": "4.288"})
    assert "agree" in reference.check(run, committed)
    assert reference.agrees_with_reference(run, committed)
    assert main(["diff", str(run), str(committed)]) == 0
    printed = capsys.readouterr().out
    assert "Within tolerance:\n  4/vix/dhng_vix was" in printed
    assert "1 changed, and 0 did so beyond tolerance" in printed


def test_the_diff_refuses_what_is_not_a_run(run, committed, capsys):
    alter(run / "further.csv", HELD_OUT[0], {"value": "many"})
    assert main(["diff", str(run), str(committed)]) == 1
    assert "further.csv is not as a run wrote it" in capsys.readouterr().err
    assert main(["diff", str(run / "data"), str(committed)]) == 1
    assert "it has no scorecard.csv" in capsys.readouterr().err


def test_the_second_market_is_guarded_too(run, committed):
    assert "agree" in reference.check(run / "sse50etf", committed, "sse50etf")
    alter(run / "sse50etf" / "scorecard.csv", "4,all,dhng_opt", {"value": "6.5"})
    with pytest.raises(InputError, match=r"4/all/dhng_opt was 6\.\d+, and is now 6\.5 "):
        reference.check(run / "sse50etf", committed, "sse50etf")


def test_a_run_without_held_out_options_is_checked_on_the_rest_but_renews_nothing(run, committed):
    numbers = pd.read_csv(run / "further.csv", dtype=str)
    numbers[~numbers["table"].isin(HELD_OUT)].to_csv(run / "further.csv", index=False)
    assert "those were not checked" in reference.check(run, committed)
    assert not reference.agrees_with_reference(run, committed)
    with pytest.raises(InputError, match="needs held-out options"):
        reference.update_numbers(run, run / "renewed")


def test_the_report_is_renewed_only_after_the_numbers(run, tmp_path):
    with pytest.raises(InputError, match="does not agree"):
        reference.update_report(run, tmp_path / "reference")
    assert not (tmp_path / "reference").exists()


def test_a_run_with_real_options_is_never_made_the_reference(run, tmp_path):
    (run / "data" / "options.json").write_text('{"basis": "real"}')
    with pytest.raises(InputError, match="has no reference"):
        reference.update_numbers(run, tmp_path / "reference")
    assert not (tmp_path / "reference").exists()
