"""The scripts that a run without real options leaves idle give each analysis the right fit."""

import runpy
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from dhng.files import read_json, write_frame, write_json
from dhng.study.fits import NO_OPTIONS, Unavailable, daily_series


class Named(dict):
    """A rule's inputs or outputs, which a script reads by key or by attribute."""

    __getattr__ = dict.__getitem__


@pytest.fixture
def run_script(project, world, sample, tmp_path, monkeypatch):
    # The real dhng.job takes over the process's signals and warnings.
    monkeypatch.setitem(sys.modules, "dhng.job", SimpleNamespace(job=nullcontext))

    def stored(name, content):
        is_frame = isinstance(content, pd.DataFrame)
        path = tmp_path / f"{name}.{'parquet' if is_frame else 'json'}"
        (write_frame if is_frame else write_json)(path, content)
        return path

    def run(script, fits, output, **inputs):
        inputs |= {"market": world.market, "market_summary": {"basis": "real", "is_papers": False}}
        files = Named({name: stored(name, content) for name, content in inputs.items()}, fits=[], days=[])
        files["published"] = []  # as for another market
        for name, fit in fits.items():
            files.fits.append(tmp_path / f"{name}.json")
            fit.save(files.fits[-1])
            files.days.append(stored(name, daily_series(fit, world.market, None, sample["end"], "total")))
        contests = {"sample": sample, "returns": "total", "fewest_days": 20}
        params = SimpleNamespace(contests=contests, market="mine")
        snakemake = SimpleNamespace(input=files, output=Named(output), params=params)
        runpy.run_path(project / "workflow" / "scripts" / script, {"snakemake": snakemake})

    return run


def test_options_and_hedges_out_of_sample_need_no_full_fit(run_script, vix_fits, world, panel, tmp_path):
    rows = panel[panel["date"].between("2007-12", "2008-02")].groupby("date").head(1).assign(selected=True)
    rows = rows.assign(strike=rows["strike"] + 1e-6 * np.arange(len(rows)))
    dates = rows["date"].map(world.market.index.to_series().shift(-1))
    forward = rows["forward"] * np.exp(dates.map(world.market["total_return"]))
    again = rows.assign(date=dates, forward=forward, days=rows["days"] - 1, selected=False)
    fits = {}
    for model in ("chng", "dhng"):
        for target in ("vix", "opt"):
            fits[f"{model}_{target}_full"] = Unavailable(NO_OPTIONS)
            fits[f"{model}_{target}_early"] = vix_fits[f"{model}_vix_early"].fit
    names = ("option_scores", "option_forecasts", "rivals_options", "hedging")
    output = {name: [tmp_path / f"{name}.csv", tmp_path / f"{name}.json"] for name in names}
    options = {"options": rows, "options_summary": {"basis": "real", "is_papers": False}}
    run_script("option_scores.py", fits, output, passed=pd.concat([rows, again]), **options)
    for name in ("rivals_options", "hedging"):
        found = read_json(output[name][1])["rows"]
        assert {row["window"] for row in found} == {"out"}
        assert min(row["first"] for row in found) == "2008-01-02"


def test_held_out_errors_go_to_the_model_that_made_them(run_script, vix_fits, tmp_path):
    chng, dhng = vix_fits["chng_vix_early"], vix_fits["dhng_vix_early"]
    rows = dhng.options["date"].between("2008", "2008-06")
    points = dhng.options[rows].assign(
        implied_vol=lambda rows: np.exp(0.02) * rows["model_vol"], source="mine"
    )
    constant = 100 * np.sqrt(
        (np.log(points["implied_vol"] / chng.options.loc[rows, "model_vol"]) ** 2).mean()
    )
    output = {name: tmp_path / f"{name}.csv" for name in ("cells", "frame")}
    output |= {
        "facts": tmp_path / "facts.json",
        "rivals": [tmp_path / "rivals.csv", tmp_path / "rivals.json"],
    }
    sources = {"sources": [{"source": "mine", "basis": "real", "count": len(points)}]}
    fits = {"chng_vix_early": chng.fit, "dhng_vix_early": dhng.fit}
    run_script("holdout.py", fits, output, points=points.drop(columns=["model_vol", "vix"]), sources=sources)
    cells = pd.read_csv(output["cells"]).set_index(["row", "column"])["value"]["all"]
    assert cells.to_dict() == pytest.approx({"chng_vix": constant, "dhng_vix": 2}, rel=1e-3)
    row = pd.read_csv(output["rivals"][0]).set_index(["model", "benchmark"]).loc["DHNG[VIX]", "CHNG[VIX]"]
    assert [row["model_rmse"], row["benchmark_rmse"]] == pytest.approx([2, constant], rel=1e-3)
