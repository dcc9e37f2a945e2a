"""The table of conventions: each choice that the paper leaves open, and its effect in this run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from typing import Any

import numpy as np
import pandas as pd

from dhng.arrays import rms
from dhng.settings.market import MarketSettings
from dhng.study.cells import Basis, weakest
from dhng.study.exhibit import Exhibit, described, overall, table_exhibit
from dhng.study.fits import year_days_of
from dhng.study.run_files import Run

COLUMNS = ("choice", "topic", "name", "setting", "used", "default", "alternatives", "reason", "after_seeing")
_UNMEASURED = ("", Basis("missing", "not measured in this run"))
_LAST_DAYS = 3  # between 180 days and half a year

Effect = tuple[str, Basis]
Row = Mapping[str, Any]


@dataclass(frozen=True)
class Effects:
    """Each public method gives a sentence and its basis. What simulated data show is no evidence."""

    run: Run
    facts: Mapping[str, Any]
    config: Mapping[str, Any]

    def _rows(self, name: str, *conventions: str) -> list[Row]:
        rows = self.facts[name]["rows"] or self.facts[name].get("option_rows", [])
        return [
            r
            for r in rows
            if r["convention"] in conventions and r["model"].startswith("DHNG") and _is_real(r)
        ]

    def refits(self, conventions: str | Sequence[str], estimate: str = "") -> Effect:
        names = [conventions] if isinstance(conventions, str) else conventions
        rows = self._rows("conventions", *names)
        baselines = self._rows("conventions", "baseline")
        parts = []
        for row in rows if baselines else ():
            # Over other days, the likelihood is not comparable.
            changes = [f"log-likelihood {row['loglik_change']:+z.1f}"] * (row["convention"] != "gaps")
            changes.append(_rmse_change(row["rmse"] - baselines[0]["rmse"]))
            if row.get(estimate) is not None and f"{row[estimate]:.3f}" != f"{baselines[0][estimate]:.3f}":
                changes.append(f"{estimate} {row[estimate]:.3f} instead of {baselines[0][estimate]:.3f}")
            parts.append(f"{row['label']}: {', '.join(changes)}")
        return _joined(parts, rows)

    def restart(self) -> Effect:
        rows = [row for row in self._rows("conventions", "baseline", "restart") if row.get("rmse_out")]
        if len(rows) < 2:
            return _UNMEASURED
        return _joined(
            [f"restarted: RMSE {rows[1]['rmse_out']:.3f} instead of {rows[0]['rmse_out']:.3f}"], rows
        )

    def refilter(self, convention: str) -> Effect:
        rows = self._rows("option_conventions", "baseline", convention)
        return _joined([f"{r['label']}: {_rmse_change(r['rmse'] - rows[0]['rmse'])}" for r in rows[1:]], rows)

    def mean_returns(self) -> Effect:
        price, total = (
            100 * year_days_of(self.run.days) * self.run.days[["price_return", "total_return"]].mean()
        )
        part = f"the mean is {price:.2f}% a year without dividends, and {total:.2f}% with them"
        return _joined([part], [described(self.run.basis)])

    def longest_maturities(self) -> Effect:
        fit = self.run.evaluations["dhng_opt_full"]
        if not _is_real(basis := described(fit.option_basis)):
            return _UNMEASURED
        limit = self.config["selection"]["max_dtm"] - _LAST_DAYS
        errors = np.log(fit.options["model_vol"] / fit.options["implied_vol"])
        beyond = fit.options["dtm"] > limit
        change = 100 * (rms(errors[~beyond]) - rms(errors))
        part = f"same fit, less {beyond.sum():,} options beyond {limit} days: {_rmse_change(change)}"
        return _joined([part], [basis])

    def saturdays(self) -> Effect:
        summary = self.facts["options"]
        if "saturday_listed" not in summary:
            return _UNMEASURED
        part = f"it moves the day count of {summary['saturday_listed']:,} of {summary['count']:,} options"
        return _joined([part], [described(self.run.panel)])

    def table_1_gap(self, setting: str) -> Effect:
        check = self.facts["table_1_leads"]
        if not _is_real(check):
            return _UNMEASURED
        paper, other = (check["scenarios"][name] for name in ("paper", setting))
        gaps = f"{other['rms']:.3f} instead of {paper['rms']:.3f}"
        return _joined([f"with the alternative, the gap to the published differences is {gaps}"], [check])

    def definitions(self, variable: str) -> Effect:
        rows = [row for row in self.facts["regressions"]["alternatives"] if row["variable"] == variable]
        if len(rows) < 2:
            return _UNMEASURED
        ranges = pd.DataFrame(rows)[["coefficient", "r2"]].agg(["min", "max"]).T.to_numpy().ravel()
        part = "the coefficient runs from {:.3f} to {:.3f}, and R2 from {:.3f} to {:.3f}".format(*ranges)
        return _joined([part], rows)


def _rmse_change(change: float) -> str:
    return f"RMSE {change:+.3f}" if round(change, 3) else "RMSE unchanged"


def _is_real(row: Row) -> bool:
    return row["basis"] not in ("simulated", "missing")


def _joined(parts: Sequence[str], rows: Sequence[Row]) -> Effect:
    if not parts or not all(map(_is_real, rows)):
        return _UNMEASURED
    return "; ".join(parts), weakest(*(Basis(row["basis"], row["note"]) for row in rows))


def declared_choices(catalogue: Mapping[str, Any], effects: Effects, defaults: Mapping[str, Any]) -> Exhibit:
    """List the open choices, with their effects on DHNG's fits. `defaults` is the config as shipped."""
    profile = MarketSettings(**effects.config["market"])
    has = {"vix": "vix" in profile.series, "paper": profile.is_papers, "surface": effects.run.is_surface}
    rows: list[dict[str, Any]] = []
    for topic, entries in catalogue["topics"].items():
        for choice, entry in entries.items():
            if not all(has[need] for need in entry.get("needs", ())):
                continue
            used, default = (_in_words(entry, config) for config in (effects.config, defaults))
            others = [*entry.get("values", {}).values(), *entry.get("others", ())]
            method, *arguments = entry.get("effect", [None])
            effect, basis = getattr(effects, method)(*arguments) if method else _UNMEASURED
            reason = entry["reason"] if profile.is_papers else "As in the replication of the paper."
            rows.append(
                {"choice": choice, "topic": topic, "name": entry["name"], "setting": entry["setting"]}
                | {"used": used, "default": default, "effect": effect}
                | {"alternatives": "; ".join(text for text in others if text != used)}
                | {"reason": reason if used == default else "Set for this run."}
                | {"after_seeing": entry["after_seeing"] and profile.is_papers and used == default}
                | described(basis)
            )
    basis = overall([Basis("model"), *(Basis(row["basis"]) for row in rows)])
    return table_exhibit(rows, (*COLUMNS, "effect"), basis)


def _in_words(entry: Row, config: Mapping[str, Any]) -> str:
    value = reduce(getitem, entry["setting"].split("."), config)
    words = {str(key): text for key, text in entry.get("values", {}).items()}
    return words.get(str(value), entry.get("pattern", "{}").format(value))
