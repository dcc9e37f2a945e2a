"""Options that no fit has seen, priced by the early fits to the VIX as in Table 5."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from dhng.study.additions.rivals import Comparison, ForecastScorer, ModelPair, rivals_exhibit
from dhng.study.cells import Basis, weakest
from dhng.study.evaluation import Evaluation
from dhng.study.exhibit import Exhibit, described, noted, table_exhibit
from dhng.study.fits import option_series
from dhng.study.partitions import partitions
from dhng.study.section4_empirical.tables_4_5_pricing_errors import rmse

COLUMNS = ("source", "row", "column", "value", "count", "published")
Source = Mapping[str, Any]
Published = Mapping[tuple[str, str, str], float]


def holdout_errors(
    pair: ModelPair,
    points: pd.DataFrame,
    sources: Sequence[Source],
    published: Published,
    split: str,
) -> Exhibit:
    """Compute RMSEs in log implied volatility, for each source of `points` and each of the paper's groups.

    The fits' `days` must reach the last point. `published` has the paper's numbers, by table, row and column.
    """
    rows: list[dict[str, Any]] = []
    for source in sources:
        own = points[points["source"] == source["source"]]
        for evaluation in (pair.chng, pair.dhng):
            rows += _rows(evaluation, own, source, published)
    basis = weakest(pair.dhng.basis, *(_basis(pair.dhng, source) for source in sources))
    listed = [{**source, "points": source["count"]} for source in sources]
    return table_exhibit(rows, COLUMNS, basis, split=split, sources=listed)


def holdout_rivals(
    pair: ModelPair, points: pd.DataFrame, sources: Sequence[Source], scorer: ForecastScorer
) -> Exhibit:
    """Set DHNG against its rivals on each source. The rivals see that source's options of earlier days."""
    comparisons = []
    for source in sources:
        own = points[points["source"] == source["source"]]
        own = own.assign(expiry=own["date"] + pd.to_timedelta(own["dtm"], "D"))
        errors = scorer.errors(pair, scorer.market.index, own)
        basis = _basis(pair.dhng, source)
        comparisons.append(Comparison(source["source"], "out", pair.dhng.name.label, errors, basis))
    return rivals_exhibit(comparisons, pair.dhng.basis)


def _basis(evaluation: Evaluation, source: Source) -> Basis:
    if source["basis"] == "simulated":
        return weakest(evaluation.basis, Basis("simulated", "the held-out options are simulated"))
    return weakest(evaluation.basis, Basis("proxy", "the held-out options are not the paper's"))


def _rows(
    evaluation: Evaluation, points: pd.DataFrame, source: Source, published: Published
) -> Iterator[dict[str, Any]]:
    column = f"{evaluation.name.model}_{evaluation.name.target}"
    priced = option_series(evaluation.fit, evaluation.days, points).dropna(subset="model_vol")
    basis = _basis(evaluation, source)
    if unpriced := len(points) - len(priced):
        basis = noted(basis, f"{evaluation.name.label} gives no implied volatility for {unpriced:,} of them")
    for row, group in partitions(priced):
        if len(group):
            yield {
                "source": source["source"],
                "row": row,
                "column": column,
                "value": rmse(group["implied_vol"], group["model_vol"], "log"),
                "count": len(group),
                "published": published.get(("5", row, column)),
                **described(basis),
            }
