"""The rows that the report makes for its own tables, against small cases worked out beforehand."""

from types import SimpleNamespace

import pandas as pd
import pytest

from dhng.report import records
from dhng.report.estimates import estimates_table
from dhng.report.scorecard import score
from dhng.report.table_numbers import Number
from dhng.study.fits import Unavailable

REAL = {"basis": "real", "note": ""}


@pytest.fixture
def grade(paper, make_cells, config):
    return lambda changes: score(paper, make_cells(changes), config["scorecard"])


def test_each_step_of_the_selection_leaves_what_the_next_starts_from():
    years = {"year": [2000, 2001], "read": [600, 400], "no_bid": [60, 40], "late": 0, "delta": [20, 10]}
    found = records.attrition_records(pd.DataFrame(years | {"selected": [520, 350]}), "real")
    assert [(row["step"], row.get("removed"), row["left"]) for row in found] == [
        ("read", None, 1000),
        ("no bid", 100, 900),
        ("delta", 30, 870),
    ]


def test_the_counts_are_those_of_each_table(grade):
    card = grade({"4/vix/*": {"basis": "proxy"}, "S1/vix/dhng_vix": {"value": 99}})
    rows = {row["table"]: row for row in records.count_records(card)}
    keys = ("all", "real", "proxy", "match", "differs")
    assert [rows["Table 4"][key] for key in keys] == [80, 76, 4, 76, 0]
    assert [rows["Table S.1"][key] for key in keys] == [80, 80, 0, 79, 1]
    assert [rows["All"][key] for key in keys] == [1326, 1326 - 216 - 4, 4, 1326 - 5, 1]


def test_the_tolerances_are_given_in_their_units(grade, config):
    limits = config["scorecard"] | {
        "rmse": {"match": 0.02, "close": 0.07},
        "estimate": {"match": 1, "close": 3},
    }
    rows = {row["kind"]: row for row in records.tolerance_records(grade({}), limits)}
    assert [rows["RMSE"][key] for key in ("match", "close")] == ["2%", "7%"]
    assert [rows["Estimate"][key] for key in ("match", "close")] == ["1 standard error", "3 standard errors"]
    assert rows["Simulation"]["graded"] == 216


def test_ours_and_the_papers_keep_their_labels():
    rows = [{"measure": "rmse_log", "value": 1.0, "published": 2.0}]
    found = records.ours_and_published(REAL | {"rows": rows})
    assert {row["label"]: row["value"]["rmse_log"] for row in found} == {"Ours": 1.0, "Paper": 2.0}


def test_a_conventions_effect_on_simulated_data_is_not_shown():
    choice = dict.fromkeys(("topic", "name", "setting", "used", "alternatives", "reason"), "x")
    bases = ["model", "real", "proxy", "simulated", "missing"]
    rows = [choice | {"effect": "it doubles", "basis": basis, "after_seeing": False} for basis in bases]
    assert ["doubles" in row["reason"] for row in records.choice_records(rows)] == [True] * 3 + [False] * 2
    marked = records.choice_records([rows[0], rows[0] | {"after_seeing": True}])
    assert ["†" in row["name"] for row in marked] == [False, True]


def test_a_failed_claim_is_a_main_one_and_an_unjudged_one_shows_no_value():
    common = {"group": "g", "measure": "m", "printed": "1", "place": "Section 1", "shown": "7", "proxy": ""}
    rows = [
        common | {"claim": name, "statement": name, "main": main, "verdict": verdict, "needed": ["options"]}
        for name, main, verdict in (("a", True, "holds"), ("b", False, "fails"), ("c", False, ""))
    ]
    claims = {"groups": [{"key": "g", "title": "G"}], "rows": rows}
    claims["claims"] = [row | {"parts": [row["claim"]]} for row in rows]
    main, other = (
        [
            (row["statement"][0], row["verdict"], row.get("shown"))
            for row in records.claim_records(claims, flag)
        ]
        for flag in (True, False)
    )
    assert main == [("a", "holds", "7"), ("b", "fails", "7")]
    assert other == [("c", "needs (1)", None)]


def test_a_variables_definitions_end_with_its_published_numbers():
    printed = {"sentiment": "0.1", "sentiment_se": "0.2", "r2": "0.3", "rho1": "0.4"}
    common = {"variable": "sentiment", "name": "sentiment", "column": "(2)"}
    rows = [common | {"label": "one", "used": False}, common | {"label": "two", "used": True}]
    *ours, theirs = records.definition_records(
        rows, lambda table, row, column: Number(published=printed[row])
    )
    assert [row["label"] for row in ours] == ["one", "<b>two</b>"]
    assert [theirs[key] for key in ("coefficient", "se", "r2", "rho1")] == [0.1, 0.2, 0.3, 0.4]


def test_each_fits_estimates_have_the_basis_of_its_own_prices_and_days(grade):
    card = grade(
        {
            "5/vix/dhng_vix": {"basis": "proxy"},
            "4/all/dhng_opt": {"basis": "simulated"},
            "5/all/dhng_opt": {"basis": "missing"},
        }
    )
    fit = SimpleNamespace(estimates=pd.DataFrame({"estimate": 0.5, "standard_error": 0.1}, ["beta"]))
    fits = {f"dhng_{target}_{window}": fit for target in ("vix", "opt") for window in ("full", "early")}
    found = estimates_table(fits | {"chng_vix_full": Unavailable("no days")}, card)
    assert found["basis"].tolist() == ["real", "proxy", "simulated", "missing", "missing"]
    assert found.loc[0, ["estimate", "standard_error"]].tolist() == [0.5, 0.1]
