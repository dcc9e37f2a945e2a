"""What the cells of a run rest on, which days they cover, and which can stand beside a published number."""

import pandas as pd
import pytest

import dhng
from dhng.files import write_frame, write_json
from dhng.study import basis
from dhng.study.run_files import open_run
from dhng.study.section4_empirical.table_2_summary import summary_cells
from dhng.study.section4_empirical.table_3_estimates import estimate_cells
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse_cells


@pytest.fixture
def run(vix_fits, world, panel, sample, tmp_path, monkeypatch):
    """The sample stands for the paper's, but for `papers`. The options start in its second year."""

    def make(papers=(), failed=(), asked=(), **market):
        monkeypatch.setattr(basis, "PAPER_SAMPLE", sample | dict(papers))
        summary = {"basis": "real", "is_papers": True} | market
        files = {"fits": [], "days": [], "priced": True}
        for name, frame in (("market", world.market), ("options", panel[panel["date"] > "2006"])):
            files[name] = tmp_path / f"{name}.parquet"
            files[f"{name}_summary"] = tmp_path / f"{name}.json"
            write_frame(files[name], frame)
            write_json(files[f"{name}_summary"], summary)
        for name in ("dhng_vix_full", "dhng_vix_early"):
            files["fits"].append(tmp_path / f"{name}.json")
            files["days"].append(tmp_path / f"{name}_days.parquet")
            days = vix_fits[name].days.copy()
            if name in failed:
                days.attrs["failure"] = "it did not converge"
            vix_fits[name].fit.save(files["fits"][-1])
            write_frame(files["days"][-1], days)
        return open_run(files, sample | dict(asked))

    return make


def errors(run, sample):
    full, early = run.evaluations.values()
    cells = [rmse_cells("4", [full], ("log",)), rmse_cells("5", [early], ("log",), sample["split"])]
    return pd.concat(cells).set_index(["table", "row"]).sort_index()


def test_out_of_sample_cells_need_options_only_after_the_split(run, sample):
    assert errors(run(), sample).xs("all", level="row")["basis"].tolist() == ["proxy", "real"]


def test_another_markets_cells_are_real_whatever_it_covers(run, sample):
    assert set(errors(run(is_papers=False, dividend_yield_assumed=0), sample)["basis"]) == {"real"}


def test_a_real_result_in_other_years_is_ungraded_but_no_proxy(run, sample):
    cells = errors(run(papers={"end": "2007-12-31"}), sample)
    assert set(cells["basis"]) == {"real"}
    assert not cells["comparable"].any()


def test_another_split_leaves_the_cells_of_the_whole_sample_graded(run, sample):
    cells = errors(run(papers={"split": "2006-12-29"}), sample).xs("vix", level="row")
    assert cells[["basis", "comparable"]].to_numpy().tolist() == [["real", True], ["real", False]]


def test_each_cell_has_the_days_that_it_used(run, sample):
    spans = errors(run(), sample)["span"]
    assert spans["4", "vix"] == "2005-01-03 to 2008-12-31"
    assert spans["4", "all"] == "2006-01-03 to 2008-12-31"
    assert spans["5", "vix"] == spans["5", "all"] == "2008-01-02 to 2008-12-31"


def test_a_note_has_the_last_day_of_the_data_and_not_of_the_config(run, world):
    note = run(asked={"end": "2030-01-01"}).basis.note
    assert f"2005-01-03 to {world.market.index[-1]:%Y-%m-%d}" in note


def test_a_joint_likelihood_says_when_it_mixes_samples(run):
    notes = estimate_cells("3", [run().evaluations["dhng_vix_full"]]).set_index("row")["note"]
    assert "adds returns from 2005-01-03 to 2008-12-31 to prices from 2006-01-03" in notes["loglik_r_opt"]
    assert notes["loglik_r_vix"] == ""


def test_a_fit_that_failed_is_left_out_and_a_result_that_needs_it_stops(run):
    evaluations = run(failed=["dhng_vix_early"]).evaluations
    assert list(evaluations) == ["dhng_vix_full"]
    with pytest.raises(dhng.InputError, match="needs the fit dhng_vix_early, which did not converge"):
        evaluations["dhng_vix_early"]


def test_an_assumed_dividend_yield_makes_a_proxy_over_the_same_days(run):
    found = run(dividend_yield_assumed=0.02).basis
    assert found == ("proxy", "the total return is the price return plus 2.0% a year", False)


def test_counts_and_likelihoods_over_other_days_are_not_comparable(run):
    found = run()
    table_2 = summary_cells(found.days, found.options, "price", found.basis, found.panel)
    table_3 = estimate_cells("3", [found.evaluations["dhng_vix_full"]])
    assert set(table_2.loc[~table_2["comparable"], "column"]) == {"count"}
    assert table_2.loc[table_2["row"].isin(["returns", "vix"]), "comparable"].all()
    assert table_3.loc[~table_3["comparable"], "row"].tolist() == ["loglik_opt", "loglik_r_opt"]
