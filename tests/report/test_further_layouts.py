"""In the tables that the paper does not have, each column holds what its heading says, in a known order."""
# ruff: noqa: RUF001

import re
from itertools import groupby

import pytest
from markupsafe import Markup

from dhng.report.further_tables import further_table

# A table's order is a choice that no heading reveals, so it is listed.
ORDERS = {
    "counts": "table all real model proxy simulated missing match close differs",
    "tolerances": "kind match close graded",
    "files": "file role rows first last sha256 notes",
    "attrition": "step removed left",
    "settings": "setting value",
    "main_claims": "statement measure printed shown verdict proxy",
    "other_claims": "statement measure printed shown verdict proxy",
    "formulas": "formula published_size our_size mean_gap cells match close differs zero_matches",
    "standard_errors": "model published bound robust simulated ours too_small",
    "choices": "name used alternatives reason",
    "definitions": "label coefficient se r2 rho1 correlation",
    "duels": "prices window count chng dhng bias benchmark benchmark_rmse statistic with_change",
    "all_rivals": "benchmark count model_rmse benchmark_rmse model_bias benchmark_bias "
    "statistic p_value lags",
    "hedging": "benchmark ratio statistic p_value",
    "eta_level": "label omega beta gamma eta eta_se path_mean weighted_mean rmse loglik_change",
    "published_options": "label value.chng_opt published.chng_opt value.dhng_opt published.dhng_opt",
    "published_chng": "label value.rmse_log value.rmse_level value.loglik_r value.loglik_vix",
    "risk_neutral": "measure first dates market value.CHNG[VIX] value.DHNG[VIX] "
    "correlation.CHNG[VIX] correlation.DHNG[VIX]",
    "arma": "order parameters loglik gain p_value bic rmse autocorrelation",
    "forecast_intervals": "horizon forecasts",
    "term_fit": "fit lambda persistence_p eta phi sigma sigma_e rho",
    "laguerre": "volatility days mean_error largest_error",
    "leads": "label phi sigma mean_eta rms",
    "term_structure": "index horizon model first days rmse bias correlation",
    "conventions": "label lambda omega zeta eta phi sigma loglik loglik_change rmse rmse_out",
    "option_conventions": "model label loglik_options rmse eta_shift",
}
# What a reader takes a label for, where that is not its own words.
MEANINGS = {
    **{"λ": "lambda", "ω (×10−6)": "omega", "β": "beta", "γ": "gamma", "ζ": "zeta", "E[η]": "eta"},
    **{"φ": "phi", "σ": "sigma", "σe": "sigma_e", "ρ": "rho", "πℙ": "persistence_p", "ρ(1)": "rho1"},
    **{"ℓ": "loglik", "Log-likelihood": "loglik", "Change in ℓ": "loglik_change", "t": "statistic"},
    **{"": "label", "From": "first", "s.e.": "se", "Rival": "benchmark", "Days ahead": "horizon"},
}
# The same in one table. "group: label" stands for a label under a group's heading.
CLAIMS = {"Paper": "printed", "Ours": "shown", "The proxy": "proxy"}
OWN_MEANINGS = {
    "counts": {"": "table", "Published": "all"},
    "tolerances": {"Kind of number": "kind"},
    "files": {"Use": "role", "Checksum": "sha256"},
    "main_claims": CLAIMS,
    "other_claims": CLAIMS,
    "formulas": {
        "Mean absolute cell: Paper": "published_size",
        "Mean absolute cell: Ours": "our_size",
        "Cells: All": "cells",
        "Cells: Differ": "differs",
    },
    "standard_errors": {"Fit": "model", "Robust bound": "robust", "Our sandwich": "ours"},
    "choices": {"Convention": "name", "This run": "used", "Reason, and effect": "reason"},
    "definitions": {"Definition": "label"},
    "duels": {
        "Sample": "window",
        "Best simple rival: Rule": "benchmark",
        "Best simple rival: RMSE": "benchmark_rmse",
    },
    "all_rivals": {
        f"{measure}: {whose}": f"{side}_{measure.lower()}"
        for measure in ("RMSE", "Bias")
        for whose, side in (("DHNG", "model"), ("Rival", "benchmark"))
    },
    "hedging": {"Hedge": "benchmark"},
    "eta_level": {"s.e.": "eta_se", "Path": "path_mean", "Weighted": "weighted_mean"},
    "published_options": {
        f"{model}[Opt]: {whose}": f"{source}.{model.lower()}_opt"
        for model in ("CHNG", "DHNG")
        for whose, source in (("Ours", "value"), ("Paper", "published"))
    },
    "published_chng": {
        "RMSE of the VIX: In logs (%)": "value.rmse_log",
        "RMSE of the VIX: In levels": "value.rmse_level",
        "Log-likelihood: ℓ(R)": "value.loglik_r",
        "Log-likelihood: ℓ(VIX)": "value.loglik_vix",
    },
    "risk_neutral": {
        f"{measure}: {model}": f"{key}.{model}[VIX]"
        for measure, key in (("Mean", "value"), ("Correlation", "correlation"))
        for model in ("CHNG", "DHNG")
    },
    "arma": {"Process": "order"},
    "term_fit": {"Fitted to": "fit"},
    "laguerre": {"Starting volatility (%)": "volatility", "Trading days": "days"},
    "leads": {"Conventions": "label", "E[η]": "mean_eta", "Gap": "rms"},
    "term_structure": {"Trading days": "horizon", "Mean error": "bias"},
    "conventions": {"Convention": "label", "Later": "rmse_out"},
    "option_conventions": {"Convention": "label", "ℓ(Opt)": "loglik_options", "Change in η": "eta_shift"},
}


def meaning(table, group, label):
    known = MEANINGS | OWN_MEANINGS.get(table, {})
    return known.get(f"{group}: {label}") or known.get(label) or re.sub(r"\W+", "_", label.lower())


def headings(panel):
    """Each column's group, if it has one, and label."""
    lines = [
        [Markup(entry.text).striptags() for entry in line for _ in range(entry.span)] for line in panel.header
    ]
    return list(zip(*[[""] * len(panel.columns), *lines][-2:], strict=True))


def test_every_table_is_listed(templates):
    assert set(templates.read("further_tables.yaml")) == set(ORDERS)


@pytest.mark.parametrize("name", ORDERS)
def test_each_value_stands_under_the_heading_that_names_it(templates, name):
    keys, record = ORDERS[name].split(), {}
    for place, key in enumerate(keys):
        outer, _, inner = key.partition(".")
        record[outer] = record.get(outer, {}) | {inner: place + 1} if inner else place + 1
    record |= {key: record[key] / 1e6 for key in record.keys() & {"omega"}}  # its label says millionths
    columns = templates.filled(templates.read("further_tables.yaml")[name]["columns"], {"vix": "VIX"})
    (panel,) = further_table({"title": "", "note": "", "columns": columns}, [record]).panels
    assert [meaning(name, *heading) for heading in headings(panel)] == keys
    assert [float(entry.text) for entry in panel.rows[0].entries] == [*range(1, len(keys) + 1)]
    groups = [group for group, _ in groupby(group for group, _ in headings(panel)) if group]
    assert len(groups) == len(set(groups))
