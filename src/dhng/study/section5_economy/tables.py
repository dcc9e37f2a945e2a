"""Tables 6 and S.5: monthly regressions of log eta on economic variables."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dhng.errors import InputError
from dhng.settings.study import PredictorSettings, RegressionSettings
from dhng.study.cells import Basis, Cell, cell, cell_frame, weakest
from dhng.study.exhibit import described, facts, noted
from dhng.study.section5_economy.definitions import Definition, by_month, offered_definitions
from dhng.study.section5_economy.regression import NotEstimableError, Regression, regress
from dhng.study.section5_economy.regressors import Regressors, prepare_regressors, why_unusable
from dhng.study.section5_economy.response import Response
from dhng.study.section5_economy.variables import (
    CONTROLS,
    CORE,
    GUESSED_DEFINITIONS,
    GUESSED_SCALES,
    LEADING_CONTROLS,
    OWN_COLUMNS,
    PAPER_COLUMNS,
    PREMIUM,
    SURVEY,
)

_PRINTED_CONTROLS = {"6": LEADING_CONTROLS, "S5": CONTROLS}


class RegressionTables(NamedTuple):
    """The cells of both tables, the facts that the report quotes, and the `data` that were regressed."""

    table_6: pd.DataFrame
    table_s5: pd.DataFrame
    facts: dict[str, Any]
    data: pd.DataFrame


class _RegressionWithBasis(NamedTuple):
    regression: Regression
    basis: Basis


def regression_tables(
    response: Response,
    predictors: pd.DataFrame,
    reasons: Mapping[str, str],
    realized: pd.DataFrame | None,
    settings: RegressionSettings,
    predictor_settings: PredictorSettings,
) -> RegressionTables:
    """Run the paper's nine regressions, and one more for each series in `settings.extra`.

    `predictors` has the series by month, with a user's own under "extra:NAME", and `reasons` explains each
    that is absent. `realized` is the frame of Figure S.1, if the run has one.
    """
    definitions = offered_definitions(predictors, realized, predictor_settings, settings.premium)
    for definition in definitions:
        if definition.variable == PREMIUM and definition.is_used:
            predictors = predictors.assign(**{PREMIUM: definition.values})
    without_premium = reasons.get(f"{PREMIUM}:{settings.premium}", "it needs more than a year of the VIX")
    reasons = {**reasons, PREMIUM: without_premium}
    regressors = prepare_regressors(predictors, reasons, response.log_eta.index, settings)

    columns = {}
    left_out = {}
    for heading, core in PAPER_COLUMNS.items():
        try:
            columns[heading] = _column(response, regressors, heading, core, settings)
        except NotEstimableError as error:
            left_out[heading] = str(error)

    extras = []
    labels = {}
    for number, name in enumerate(settings.extra, 1):
        row = f"extra_{number}"
        heading = f"({len(PAPER_COLUMNS) + number})"
        regressors.frame[row] = predictors[f"extra:{name}"]
        columns[heading] = _extra_column(response, regressors, heading, row, name, settings)
        extras.append({**(_term(columns, heading, row) or {}), "name": name})
        labels[row] = name

    # Eta and the premium both contain the VIX, so see how much the VIX explains in the premium's place.
    index_alone = None
    if realized is not None:
        index_alone = _effect(response, predictors, PREMIUM, np.log(by_month(realized)["vix"]), settings)

    summary = facts(
        weakest(response.basis, *(column.basis for column in columns.values())),
        source=response.source,
        **_coverage(columns),
        columns={heading: _summary(column) for heading, column in columns.items()},
        left_out=left_out,
        missing=regressors.absent,
        core={name: _term(columns, heading, name) for name, heading in OWN_COLUMNS.items()},
        extra=extras,
        alternatives=_alternatives(response, predictors, definitions, settings),
        index_alone=index_alone,
    )
    data = pd.concat([response.log_eta.rename("log_eta"), regressors.frame.rename(columns=labels)], axis=1)
    data.insert(0, "month", data.index.strftime("%Y-%m-%d"))
    return RegressionTables(
        table_6=_table("6", columns, regressors, labels),
        table_s5=_table("S5", columns, regressors, labels),
        facts=summary,
        data=data,
    )


def _column(
    response: Response,
    regressors: Regressors,
    heading: str,
    added: tuple[str, ...],
    settings: RegressionSettings,
) -> _RegressionWithBasis:
    """Regress on the controls and the `added` variables, and say how that departs from the paper."""
    if len(added) == 1 and added[0] in regressors.absent:
        raise NotEstimableError(regressors.absent[added[0]])
    names = [*added, *CONTROLS]
    lacking = [name for name in names if name in regressors.absent]
    used = [name for name in names if name not in lacking]
    if not used:
        raise NotEstimableError(regressors.absent[CONTROLS[0]])
    regression = regress(response.log_eta, regressors.frame[used], settings)

    bases = [response.basis]
    bases += [Basis("proxy", GUESSED_DEFINITIONS[name]) for name in used if name in GUESSED_DEFINITIONS]
    if controls := [name for name in lacking if name in CONTROLS]:
        bases.append(Basis("proxy", f"the regressions lack {len(controls)} of the {len(CONTROLS)} controls"))
    if core := [CORE[name] for name in lacking if name in CORE]:
        bases.append(Basis("proxy", f"column {heading} lacks {_listed(core)}"))
    if regression.months.size < response.log_eta.size:
        bases.append(Basis("real", other_days=True))  # each cell's span says which months
    return _RegressionWithBasis(regression, weakest(*bases))


def _extra_column(
    response: Response,
    regressors: Regressors,
    heading: str,
    row: str,
    name: str,
    settings: RegressionSettings,
) -> _RegressionWithBasis:
    """Regress on a user's series. They asked for it, so if that is impossible the run stops."""
    if name.lower() in ("month", "log_eta", *CORE, *CONTROLS):
        raise InputError(
            f"regressions.extra: regression_data.csv has a column {name.lower()!r}; choose another name"
        )
    place = f"regressions.extra: {name!r}, from {settings.extra[name]}, cannot enter the regression"
    if reason := why_unusable(regressors.frame[row], response.log_eta.index, settings):
        raise InputError(f"{place}: {reason}")
    try:
        return _column(response, regressors, heading, (row,), settings)
    except NotEstimableError as error:
        raise InputError(f"{place}: {error}") from None


def _listed(names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"


def _alternatives(
    response: Response, predictors: pd.DataFrame, definitions: list[Definition], settings: RegressionSettings
) -> list[dict[str, Any]]:
    """Give the coefficient under each definition of a variable that the paper leaves open."""
    rows = []
    for definition in definitions:
        if effect := _effect(response, predictors, definition.variable, definition.values, settings):
            about = {"variable": definition.variable, "label": definition.label, "used": definition.is_used}
            rows.append(about | effect)
    return rows


def _effect(
    response: Response, predictors: pd.DataFrame, name: str, values: pd.Series, settings: RegressionSettings
) -> dict[str, Any] | None:
    """Run the first regression that has the variable `name`, with these `values` in its place."""
    regressors = prepare_regressors(predictors.assign(**{name: values}), {}, response.log_eta.index, settings)
    heading = OWN_COLUMNS.get(name, "(1)")
    try:
        column = _column(response, regressors, heading, PAPER_COLUMNS[heading], settings)
    except NotEstimableError:
        return None
    return _term({heading: column}, heading, name)


def _term(columns: Mapping[str, _RegressionWithBasis], heading: str, name: str) -> dict[str, Any] | None:
    """Describe one variable in one column, or return None if the run has no such coefficient."""
    if heading not in columns or name not in columns[heading].regression.terms.index:
        return None
    column = columns[heading]
    term = column.regression.terms.loc[name].to_dict()
    return {"name": CORE.get(name, name), "column": heading, **term, **_summary(column)}


def _summary(column: _RegressionWithBasis) -> dict[str, Any]:
    regression = column.regression
    return {
        "first": f"{regression.months[0]:%Y-%m}",
        "last": f"{regression.months[-1]:%Y-%m}",
        "months": regression.months.size,
        "lags": regression.lags,
        "r2": regression.r2,
        "rho1": regression.rho1,
        **described(column.basis),
    }


def _coverage(columns: Mapping[str, _RegressionWithBasis]) -> dict[str, Any]:
    """Give the months and lags of the column with the most months, which has the controls alone."""
    keys = ("first", "last", "months", "lags")
    if not columns:
        return dict.fromkeys(keys)
    longest = _summary(max(columns.values(), key=lambda column: column.regression.months.size))
    return {key: longest[key] for key in keys}


def _table(
    table: str, columns: Mapping[str, _RegressionWithBasis], regressors: Regressors, labels: Mapping[str, str]
) -> pd.DataFrame:
    """Lay out a table's cells. Each has its own regression's span, and a user's series has its `label`."""
    cells = cell_frame(
        found for heading, column in columns.items() for found in _cells(table, heading, column, regressors)
    )
    spans = {heading: "{first} to {last}".format(**_summary(column)) for heading, column in columns.items()}
    variables = cells["row"].map(lambda row: row.removesuffix("_se").removesuffix("_p"))
    return cells.assign(span=cells["column"].map(spans), label=variables.map(labels))


def _cells(
    table: str, heading: str, column: _RegressionWithBasis, regressors: Regressors
) -> Iterator[Cell | None]:
    regression = column.regression
    for name, term in regression.terms.iterrows():
        if name in CONTROLS and name not in _PRINTED_CONTROLS[table]:
            continue
        basis = column.basis
        if name in GUESSED_SCALES:
            basis = weakest(basis, Basis("proxy", GUESSED_SCALES[name]))
        if name == SURVEY and regressors.predicted_months:
            months = " and ".join(regressors.predicted_months)
            basis = noted(basis, f"the survey index is predicted for {months}")
        yield cell(table, name, heading, term["coefficient"], basis)
        yield cell(table, f"{name}_se", heading, term["se"], basis)
        yield cell(table, f"{name}_p", heading, term["p"], basis)
    yield cell(table, "r2", heading, regression.r2, column.basis)
    yield cell(table, "rho1", heading, regression.rho1, column.basis)
    yield cell(table, "months", heading, regression.months.size, column.basis)
