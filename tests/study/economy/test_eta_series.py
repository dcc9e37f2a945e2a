import re

import numpy as np
import pandas as pd
import pytest

from dhng.files import write_frame
from dhng.study.cells import Basis
from dhng.study.run_files import Run
from dhng.study.section5_economy.eta_series import daily_eta, monthly_eta


@pytest.fixture(scope="module")
def fits(vix_fits):
    return {name: fit for name, fit in vix_fits.items() if name.startswith("dhng")}


@pytest.fixture(scope="module")
def daily(fits, world, sample):
    run = Run(world.market, world.market[: sample["end"]], Basis("real"), None, None, fits)
    return daily_eta(run, "total")


def test_each_fit_has_its_filtered_eta_inside_its_interval(daily, fits):
    for name, model in fits.items():
        rows = daily[daily["fit"] == name]
        assert rows["date"].tolist() == model.days.index.strftime("%Y-%m-%d").tolist()
        np.testing.assert_allclose(rows["eta"], model.days["eta"], rtol=1e-7)
        assert ((rows["lower"] < rows["eta"]) & (rows["eta"] < rows["upper"])).all()


def test_an_early_fit_runs_on_past_the_split_and_says_so(daily, vix_fits, sample):
    rows = daily[daily["fit"] == "dhng_vix_early"]
    assert rows["in_sample"].tolist() == (rows["date"] <= sample["split"]).astype(int).tolist()
    own = vix_fits["dhng_vix_early"].fit.eta_interval()
    np.testing.assert_allclose(rows["upper"].iloc[: len(own)], own["upper"], rtol=1e-5)


def test_a_month_is_the_mean_of_its_days(daily, vix_fits):
    march = monthly_eta(daily).set_index(["fit", "month"]).loc["dhng_vix_full", "2006-03-01"]
    assert march["eta"] == pytest.approx(vix_fits["dhng_vix_full"].days.loc["2006-03", "eta"].mean())
    assert march[["days", "in_sample", "basis"]].tolist() == [23, 1, "real"]


@pytest.mark.parametrize("tabulate", [pd.DataFrame, monthly_eta])
def test_the_files_have_names_and_values_that_r_and_stata_take_as_they_are(daily, tabulate, tmp_path):
    write_frame(tmp_path / "eta.csv", tabulate(daily))
    header, *lines = (tmp_path / "eta.csv").read_text(encoding="ascii").splitlines()
    assert all(re.fullmatch(r"[a-z][a-z_]{0,31}", name) for name in header.split(","))
    assert all(re.fullmatch(r"\d{4}-\d\d-\d\d,[a-z_]+(,[\d.]+)+,real", line) for line in lines)
