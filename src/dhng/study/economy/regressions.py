"""Tables 6 and S.5: nine monthly regressions of log eta, with Newey-West errors."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from dhng.settings.study import PredictorSettings
from dhng.study.cells import Basis, Cell, Note, cell, cell_frame
from dhng.study.economy.definitions import (
    GDP,
    GUESSED_DEFINITIONS,
    GUESSED_SCALES,
    PREMIUM,
    by_month,
    chosen_definitions,
    definition_label,
    definitions,
)
from dhng.study.economy.regressors import (
    CONTROLS,
    CORE,
    LEADING_CONTROLS,
    SURVEY,
    RegressionSettings,
    Regressors,
    Response,
    prepare_regressors,
)
from dhng.study.exhibit import described, facts, noted, overall

# The core variables of each column. Every column also has all of the controls.
COLUMNS = {"(1)": (), **{f"({i})": (name,) for i, name in enumerate(CORE, 2)}, "(9)": tuple(CORE)}
_SHOWN_CONTROLS = {"6": LEADING_CONTROLS, "S5": CONTROLS}


class Regression(NamedTuple):
    basis: Basis
    terms: dict[str, dict[str, float]]  # the coefficient, se and p of each variable
    summary: dict[str, Any]


def newey_west_lags(count: int) -> int:
    return math.floor(4 * (count / 100) ** (2 / 9))


def regression_tables(
    response: Response,
    predictors: pd.DataFrame,
    reasons: Mapping[str, str],
    realized: pd.DataFrame,
    settings: RegressionSettings,
    read_with: PredictorSettings = PredictorSettings(),  # noqa: B008
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """Compute the cells of Table 6, those of Table S.5, and the facts.

    `reasons` explains each absent predictor, and `realized` is the frame of Figure S.1.
    """
    months = response.values.index
    offered = definitions(predictors, realized)
    if settings.premium != "zhou":
        predictors = predictors.drop(columns=PREMIUM, errors="ignore")
        reasons = {**reasons, PREMIUM: "it needs a year or more of a volatility index"}
        if settings.premium in offered[PREMIUM]:
            predictors[PREMIUM] = offered[PREMIUM][settings.premium]
    if response.basis.kind == "missing":
        absent = {name: reason for name, reason in reasons.items() if name not in predictors}
        regressors = Regressors(pd.DataFrame(), absent, [])
        results = dict.fromkeys(COLUMNS, Regression(response.basis, {}, {}))
    else:
        regressors = prepare_regressors(predictors, reasons, months, settings)
        results = {column: _regress(response, regressors, core, settings) for column, core in COLUMNS.items()}
    short, full = (cell_frame(_cells(table, results, regressors)) for table in _SHOWN_CONTROLS)
    basis = overall(result.basis for result in results.values())
    if basis.kind == "missing":
        basis = results["(1)"].basis
    chosen = chosen_definitions(read_with, settings.premium)
    alternatives = [
        {"variable": name, "label": definition_label(name, key), "used": key == chosen[name]}
        | _alternative(response, predictors.assign(**{name: values}), name, settings)
        for name, series in (offered if basis.kind != "missing" else {}).items()
        for key, values in series.items()
    ]
    # Eta and the premium both contain the volatility index, so see what the index explains alone.
    index_alone = described(Basis("missing"))
    if alternatives and not realized.empty:
        in_its_place = predictors.assign(**{PREMIUM: np.log(by_month(realized)["vix"])})
        index_alone = _alternative(response, in_its_place, PREMIUM, settings)
    summary = facts(
        basis,
        index_alone=index_alone,
        source=response.source,
        lags=results["(1)"].summary.get("lags"),
        months=months.size,
        first=f"{months[0]:%Y-%m}" if months.size else None,
        last=f"{months[-1]:%Y-%m}" if months.size else None,
        missing=regressors.missing,
        correlations=regressors.frame.reindex(columns=list(CORE)).corr().to_dict(),
        core={name: _alone(name, f"({i})", results) for i, name in enumerate(CORE, 2)},
        alternatives=[row for row in alternatives if row["basis"] != "missing"],
    )
    return short, full, summary


def _alternative(
    response: Response, predictors: pd.DataFrame, name: str, settings: RegressionSettings
) -> dict[str, Any]:
    """Fit the first column that has this variable, with the series that `predictors` gives it."""
    column = next(column for column, core in COLUMNS.items() if name in (*core, *CONTROLS))
    regressors = prepare_regressors(predictors, {}, response.values.index, settings)
    result = _regress(response, regressors, COLUMNS[column], settings)
    if name not in result.terms:
        return described(Basis("missing"))
    pair = regressors.frame.reindex(columns=["dispersion_unemp", name])
    return {
        "name": CORE.get(name, name),
        "column": column,
        **result.terms[name],
        "r2": result.summary["r2"],
        "rho1": result.summary["rho1"],
        "correlation": pair.corr().iloc[0, 1] if name == GDP else None,
    } | described(result.basis)


def _regress(
    response: Response, regressors: Regressors, core: tuple[str, ...], settings: RegressionSettings
) -> Regression:
    omitted = [name for name in (*core, *CONTROLS) if name in regressors.missing]
    used = [name for name in (*core, *CONTROLS) if name not in omitted]
    if len(core) == 1 and core[0] in omitted:
        return Regression(Basis("missing", _why_absent(core[0], regressors)), {}, {})
    if not used:
        return Regression(Basis("missing", f"no regressors: {regressors.missing[CONTROLS[0]]}"), {}, {})
    design = regressors.frame[used].dropna().assign(constant=1.0)
    count = len(design)
    if count < settings.fewest_months:
        return Regression(Basis("missing", f"its regressors share only {count} months"), {}, {})
    if np.linalg.matrix_rank(design / np.abs(design).max().clip(lower=1e-300)) < design.shape[1]:
        return Regression(Basis("missing", "its regressors are collinear"), {}, {})
    lags = newey_west_lags(count) if settings.lags == "auto" else int(settings.lags)
    options = {"maxlags": lags, "use_correction": settings.small_sample}
    result = OLS(response.values[design.index], design).fit(cov_type="HAC", cov_kwds=options)
    residuals = result.resid.asfreq("MS")
    remarks = [GUESSED_DEFINITIONS[name] for name in used if name in GUESSED_DEFINITIONS]
    if omitted:
        remarks.append(f"not the paper's regression: it lacks {_listed(omitted)}")
    if is_shorter := count < response.values.size:
        remarks.append(f"on {count} of {response.values.size} months")
    basis = response.basis
    if remarks:
        basis = Basis("proxy", Note(basis.note, *remarks), basis.other_days or is_shorter)
    terms = pd.DataFrame({"coefficient": result.params, "se": result.bse, "p": result.pvalues}).loc[used]
    rho1 = (residuals * residuals.shift()).sum() / (residuals**2).sum()
    summary = {"months": count, "lags": lags, "r2": result.rsquared, "rho1": rho1}
    return Regression(basis, terms.to_dict("index"), summary)


def _why_absent(name: str, regressors: Regressors) -> str:
    reason = regressors.missing.get(name, "")
    return f"{CORE[name]}: {reason}" if reason and name in CORE else reason


def _listed(names: list[str]) -> str:
    parts = [CORE[name] for name in names if name in CORE]
    if controls := len(names) - len(parts):
        parts.append(f"{controls} of the {len(CONTROLS)} controls")
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _cells(table: str, results: Mapping[str, Regression], regressors: Regressors) -> Iterator[Cell]:
    remarks = dict(GUESSED_SCALES)
    if regressors.filled:
        remarks[SURVEY] = f"the survey index is predicted for {' and '.join(regressors.filled)}"
    for column, result in results.items():
        for name in (*COLUMNS[column], *_SHOWN_CONTROLS[table]):
            basis = noted(result.basis, remarks.get(name, "")) if name in result.terms else result.basis
            if name in GUESSED_SCALES and name in result.terms:
                basis = basis._replace(kind="proxy")
            for suffix, key in (("", "coefficient"), ("_se", "se"), ("_p", "p")):
                value = result.terms.get(name, {}).get(key)
                yield cell(table, name + suffix, column, value, basis, _why_absent(name, regressors))
        for row in ("r2", "rho1", "months"):
            yield cell(table, row, column, result.summary.get(row), result.basis)


def _alone(name: str, column: str, results: Mapping[str, Regression]) -> dict[str, Any] | None:
    """Describe a core variable in the column that adds it alone to the controls."""
    term = results[column].terms.get(name)
    return term and {"column": column, **term}
