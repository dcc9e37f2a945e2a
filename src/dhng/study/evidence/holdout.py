"""Options that no fit has seen, priced by the fits to the volatility index as in Table 5."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dhng.estimation.api import FEWEST_PRICE_DAYS
from dhng.study.cells import Basis, weakest
from dhng.study.contests import Contest, Referee
from dhng.study.empirical.pricing_errors import rmse
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, noted, overall, table_exhibit
from dhng.study.fits import option_series
from dhng.study.partitions import partitions

COLUMNS = ("source", "row", "column", "value", "count", "published")
_HELD_OUT = Basis("proxy", "held-out options, not the paper's")
_SIMULATED = Basis("simulated", "the held-out options are simulated")
_NONE = Basis("missing", "no held-out options are named in holdout.files")


def holdout_errors(
    fits: Sequence[Evaluation],
    points: pd.DataFrame,
    sources: Sequence[Mapping[str, Any]],
    published: Mapping[tuple[str, str], float],
    split: str,
) -> Exhibit:
    """RMSEs in log implied volatility, for each source of `points` and each of the paper's partitions.

    Each fit's `days` must reach the last point. `published` is Table 5, by row and column.
    """
    if not sources:
        return table_exhibit([], COLUMNS, _NONE, split=split, sources=[])
    rows = []
    bases = []
    for source in sources:
        own = points[points["source"] == source["source"]]
        for fit in fits:
            bases.append(_basis(fit, source))
            rows += [{"source": source["source"]} | row for row in _column(fit, own, bases[-1], published)]
    basis = overall(bases)
    listed = [{**source, "points": source["count"]} for source in sources]
    return table_exhibit(rows, COLUMNS, basis, split=split, sources=listed)


def holdout_rivals(
    dhng: Evaluation,
    chng: Evaluation,
    points: pd.DataFrame,
    sources: Sequence[Mapping[str, Any]],
    table_2: Mapping[tuple[str, str], float],
    referee: Referee,
) -> Exhibit:
    """Set DHNG against its rivals on each source. `table_2` is the paper's, or empty for another market."""
    contests = []
    for source in sources:
        own = points[points["source"] == source["source"]]
        own = own.assign(expiry=own["date"] + pd.to_timedelta(own["dtm"], "D"))
        errors = referee.errors(dhng, chng, referee.market.index, own)
        if table_2 and len(errors):
            forecast = own["date"].map(referee.market["vix"].shift()) / table_2["vix", "mean"]
            for row, group in partitions(own.assign(vix=np.nan)):
                forecast[group.index] *= table_2[row, "implied_vol"] if row.startswith("delta") else 1
            errors["table_2_index"] = 100 * np.log(100 * own["implied_vol"] / forecast).to_numpy()
        contests.append(Contest(source["source"], "out", dhng.name.label, errors, _basis(dhng, source)))
    nothing = Contest("", "out", "", pd.DataFrame({"model_vol": []}), _NONE)
    # A held-out source may be a few weeks of chains.
    return replace(referee, fewest_days=min(referee.fewest_days, FEWEST_PRICE_DAYS)).exhibit(
        contests or [nothing]
    )


def _basis(fit: Evaluation, source: Mapping[str, Any]) -> Basis:
    return weakest(fit.basis, _SIMULATED if source["basis"] == "simulated" else _HELD_OUT)


def _column(
    fit: Evaluation, points: pd.DataFrame, basis: Basis, published: Mapping[tuple[str, str], float]
) -> Iterator[dict[str, Any]]:
    column = f"{fit.name.model}_{fit.name.target}"
    priced = option_series(fit.fit, fit.days, points).dropna(subset="model_vol")
    if basis.kind != "missing" and (unpriced := len(points) - len(priced)):
        basis = noted(basis, f"{fit.name.label} gives no implied volatility for {unpriced:,} of them")
    for row, group in partitions(priced):
        value = rmse(group["implied_vol"], group["model_vol"], "log")
        found = (
            basis
            if len(group) or basis.kind == "missing"
            else Basis("missing", "no option falls in that group")
        )
        numbers = {"value": value, "count": len(group), "published": published.get((row, column))}
        yield {"row": row, "column": column} | numbers | described(found)
