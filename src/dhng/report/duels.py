"""DHNG, CHNG and the best simple rival on each set of real prices."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from dhng.report.table_numbers import OBSERVED


def duels(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Reduce the rows of dhng.study.contests to the best simple rival's, with the two models' errors added.

    `chng`, `dhng`, `bias` and `count` cover all the prices. The rest covers those that the rival forecasts.
    """
    contests: dict[tuple[str, ...], dict[str, Mapping[str, Any]]] = defaultdict(dict)
    for row in rows:
        if row["basis"] in OBSERVED:
            contests[row["model"], row["prices"], row["window"]][row["rival"]] = row
    found = []
    for rivals in contests.values():
        best = next((row for row in rivals.values() if row["best"]), None)
        chng = rivals.get("chng")
        if best is None or chng is None:
            continue
        change = rivals.get("yesterday_plus_change", {}).get("benchmark_rmse")
        found.append(
            {
                **best,
                "count": chng["count"],
                "chng": chng["benchmark_rmse"],
                "dhng": chng["model_rmse"],
                "bias": chng["model_bias"],
                "with_change": change,
                "beats_chng": chng["ratio"] > 1,
                "rival_beats_chng": best["ratio"] < chng["ratio"],
                "change_helps": change is not None and change < best["benchmark_rmse"],
            }
        )
    return found
