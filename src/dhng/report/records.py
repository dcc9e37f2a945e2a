"""The rows of each table in paper/further_tables.yaml, taken from a run's results."""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from pathlib import PurePath
from typing import Any

import pandas as pd
from markupsafe import Markup

from dhng.checks.quote_losses import STEPS
from dhng.report import formats
from dhng.report.differences import explain
from dhng.report.run_results import RunResults
from dhng.report.scorecard import KEY, KINDS, TOLERANCES, rules, tally
from dhng.report.table_numbers import exhibit_number
from dhng.report.templates import Record, where

_FORMULAS = {"chng": "CHNG", "auxiliary": "Auxiliary", "dhng": "DHNG"}
_WINDOWS = {"out": "Out of sample", "after": "After the end of the sample", "in": "In sample"}
_OPTION_SETS = {"selected": "Selected options", "all": "All quotes", "repeated": "Repeated options"}
_MOST_FILES_OF_A_KIND = 3
_MOST_UNEXPLAINED = 20


def further_records(run: RunResults, compare: bool) -> dict[str, list[Record]]:
    """Collect the rows of each table that has any. Some tables only serve to `compare` with the paper."""
    tables: dict[str, Callable[[RunResults], Iterable[Record]]] = {
        "data_sets": _data_sets,
        "main_errors": _main_errors,
        "eta_level": lambda run: run.rows("eta_level"),
        "accuracy": _accuracy,
        "weekdays": _weekdays,
        "variants": lambda run: run.rows("conventions"),
        "rivals": _best_rivals,
        "all_rivals": _all_rivals,
        "rival_definitions": _rival_definitions,
        "hedging": lambda run: run.rows("hedging"),
        "skewness": _risk_neutral_moments,
        "definitions": _regressor_definitions,
        "files": _files,
        "attrition": _attrition,
        "settings": _changed_settings,
    }
    if compare:
        tables |= {
            "formulas": _formulas,
            "published_estimates": _published_estimates,
            "standard_errors": lambda run: run.rows("standard_errors"),
            "counts": _counts,
            "tolerances": _tolerances,
            "differences": _differences,
            "claims": _claims,
            "choices": _choices,
        }
    records = {label: list(rows_of(run)) for label, rows_of in tables.items()}
    return {label: rows for label, rows in records.items() if rows}


def _years(row: Record) -> str:
    return "\N{EN DASH}".join(dict.fromkeys(formats.year(row[end]) for end in ("first", "last")))


def _data_sets(run: RunResults) -> Iterator[Record]:
    for row, label in (("returns", "Daily returns"), ("vix", run.vix_name)):
        if days := run.numbers.get("2", {}).get((row, "count")):
            first, _, last = days.span.partition(" to ")
            yield {"label": label, "first": first, "last": last, "days": days.value, "basis": days.basis}
    if options := run.facts.get("options"):
        yield {**options, "label": "Options"}
    for source in run.rows("figure_holdout", "sources"):
        yield {**source, "label": f"Held-out options, {source['source']}"}


def _main_errors(run: RunResults) -> Iterator[Record]:
    for prices, row, fit in ((run.vix_name, "vix", "vix"), ("Options", "all", "opt")):
        for table, window in (("4", "in sample"), ("5", "out of sample")):
            chng = run.numbers.get(table, {}).get((row, f"chng_{fit}"))
            dhng = run.numbers.get(table, {}).get((row, f"dhng_{fit}"))
            if chng is None or dhng is None:
                continue
            record: dict[str, Any] = {
                "label": f"{prices}, {window}",
                "days": dhng.span,
                "basis": dhng.basis,
                "note": dhng.note,
            }
            for model, found in (("chng", chng), ("dhng", dhng)):
                record[model] = found.value
                if found.is_compared:
                    record[f"{model}_paper"] = float(found.published)
            yield record


def _published_estimates(run: RunResults) -> Iterator[Record]:
    labels = {"vix": run.vix_name, "all": "Options"}
    for row in where(run.rows("published_estimates"), table="4"):
        if row["row"] in labels:
            model = row["column"].partition("_")[0]
            yield {**row, "model": f"{_FORMULAS[model]}[Opt]", "prices": labels[row["row"]]}


def _formulas(run: RunResults) -> Iterator[Record]:
    """Sum up Table 1 by formula. At the mean eta CHNG's formula is the Auxiliary one, and is not printed."""
    numbers = run.numbers["1"]
    for formula, label in _FORMULAS.items():
        starts = [f"low_{formula}", f"mean_{formula}", f"high_{formula}"]
        if formula == "chng":
            starts[1] = "mean_auxiliary"
        errors = [numbers["mae", column] for column in starts]
        yield {
            "label": label,
            "ours": run.facts["table_1"][formula]["mae"],
            "paper": pd.to_numeric(
                pd.Series([error.published for error in errors if error.is_compared])
            ).mean(),
            "consistent": run.facts["table_1"]["consistent"][formula]["mae"],
            "basis": errors[0].basis,
            "note": errors[0].note,
        }


def _accuracy(run: RunResults) -> Iterator[Record]:
    rows = sorted(run.rows("accuracy"), key=lambda row: row["days"])
    for _, bands in groupby(rows, lambda row: row["days"]):
        record: dict[str, Any] = {}
        for row in bands:
            record |= {
                **row,
                f"{row['band']}_formula": row["formula"],
                f"{row['band']}_accurate": row["accurate"],
            }
        yield record


def _weekdays(run: RunResults) -> Iterator[Record]:
    facts = run.facts.get("conventions", {})
    labels = {"paper": "Trading days, as in the paper", "calendar": "Calendar days"}
    for name, pattern in facts.get("weekdays", {}).items():
        yield {
            **pattern,
            **pattern["means"],
            "label": labels[name],
            "basis": facts["basis"],
            "note": facts["note"],
        }


def _rival_rows(run: RunResults, key: str) -> Iterator[Record]:
    """Name the prices in the rows of each comparison with rivals, those out of sample first."""
    rows = [{**row, "label": run.vix_name} for row in run.rows("rivals_vix", key)]
    for row in _distinct_option_sets(run.rows("rivals_options", key)):
        rows.append({**row, "label": _OPTION_SETS[row["prices"]]})
    for row in run.rows("rivals_held_out", key):
        rows.append({**row, "label": f"Held out, {row['prices']}"})
    for row in _distinct_option_sets(where(run.rows("second_market", key), window="out")):
        rows.append({**row, "label": f"Shanghai, {_OPTION_SETS[row['prices']].lower()}"})
    for window in _WINDOWS:
        for row in where(rows, window=window):
            yield {**row, "years": _years(row)}


def _distinct_option_sets(rows: list[Record]) -> list[Record]:
    """Leave out the repeated quotes where all quotes are scored, since most of those are repeated."""
    if where(rows, prices="all"):
        return [row for row in rows if row["prices"] != "repeated"]
    return rows


def _best_rivals(run: RunResults) -> Iterator[Record]:
    for row in _rival_rows(run, "best"):
        yield {
            **row,
            "heading": _WINDOWS[row["window"]],
            "rival_label": formats.capitalised(row["rival_label"]),
        }


def _all_rivals(run: RunResults) -> Iterator[Record]:
    for row in _rival_rows(run, "rows"):
        if row["window"] != "in":
            heading = f"{row['label']}, {_WINDOWS[row['window']].lower()}, {row['years']}"
            yield {**row, "heading": heading, "benchmark": formats.capitalised(row["benchmark"])}


def _rival_definitions(run: RunResults) -> Iterable[Record]:
    definitions = {
        row["benchmark"]: run.facts[name]["definitions"][row["rival"]]
        for name in ("rivals_vix", "rivals_options", "rivals_held_out", "hedging")
        for row in run.rows(name)
    }
    return [{"label": formats.capitalised(label), "definition": text} for label, text in definitions.items()]


def _risk_neutral_moments(run: RunResults) -> Iterable[Record]:
    headings = {
        "skew": "One month ahead, against Cboe's SKEW index",
        "sp6m": "Six months ahead, against the Minneapolis Fed's densities",
        "sp12m": "One year ahead, against the Minneapolis Fed's densities",
    }
    records: dict[tuple[str, str], Record] = {}
    for row in run.rows("figure_risk_neutral"):
        model = row["model"].partition("[")[0].lower()
        key = row["source"], row["measure"]
        records[key] = {
            **records.get(key, row),
            "heading": headings[row["source"]],
            "years": _years(row),
            f"{model}_mean": row["value"],
            f"{model}_correlation": row["correlation"],
        }
    return records.values()


def _regressor_definitions(run: RunResults) -> Iterator[Record]:
    for row in sorted(run.rows("regressions", "alternatives"), key=lambda row: row["column"]):
        label = formats.capitalised(row["label"])
        if row["used"]:
            label = Markup("<b>{}</b>").format(label)
        yield {**row, "heading": formats.capitalised(row["name"]), "label": label}


def _counts(run: RunResults) -> Iterator[Record]:
    for name, rows in run.card.groupby("table", sort=False):
        yield {"table": f"Table {exhibit_number(str(name))}", **tally(rows)}
    yield {"table": Markup("<b>All</b>"), **tally(run.card)}


def _tolerances(run: RunResults) -> Iterator[Record]:
    graded = rules(run.card, pd.to_numeric(run.card["published"]))["kind"][run.card["status"] != ""]
    for kind, (name, unit) in KINDS.items():
        record = {"kind": name, "graded": (graded == kind).sum()}
        record["unit"] = "percent of the published value" if unit == "relative" else unit
        for status, limit in TOLERANCES[kind].items():
            record[status] = f"{100 * limit:g}" if unit == "relative" else f"{limit:g}"
        yield record


def _differences(run: RunResults) -> Iterator[Record]:
    explained, unexplained = explain(run.card, run.known)
    for difference, rows in explained:
        yield {**difference.model_dump(), **tally(rows)}
    if len(unexplained):
        places = ["/".join(key) for key in unexplained[KEY].to_numpy()]
        if len(places) > _MOST_UNEXPLAINED:
            places[_MOST_UNEXPLAINED:] = ["more that scorecard.csv lists"]
        reason = f"We have no account of these: {formats.listed(places)}."
        yield {"name": "Other numbers", "reason": reason, "cause": "unknown", **tally(unexplained)}


def _claims(run: RunResults) -> Iterator[Record]:
    """Group the claims by what the run can say. A simulated value is no evidence, and is not shown."""
    judged: list[Record] = []
    proxies: list[Record] = []
    unjudged = list(run.rows("claims", "unassessed"))
    for row in run.rows("claims"):
        if row["verdict"]:
            judged.append(row)
        elif row["proxy"]:
            proxies.append({**row, "verdict": row["proxy"]})
        else:
            unjudged.append({"statement": row["statement"], "place": row["place"]})
    groups = {
        "Judged on real data of the paper's kind, or on the model alone": judged,
        "Set against other data, which can support a claim but cannot confirm it": proxies,
        "Not judged, since this run lacks the real data": unjudged,
    }
    for heading, rows in groups.items():
        for row in rows:
            measure = formats.sentence(row["measure"]) if "measure" in row else ""
            if row.get("verdict") in ("depends", "mixed"):
                measure += f" {row['detail']}"
            yield {
                "heading": heading,
                "statement": f"{row['statement'].removesuffix('.')} ({row['place']}).",
                "measure": measure,
                "shown": row.get("shown", "").replace("-", formats.MINUS),
                "verdict": row.get("verdict"),
            }


def _choices(run: RunResults) -> Iterator[Record]:
    for choice in run.choices:
        name = f"{choice['name']} †" if choice["after_seeing"] else choice["name"]
        yield {
            "heading": choice["topic"],
            "name": Markup("{}<br><code>{}</code>").format(name, choice["setting"]),
            "choice": f"{choice['default']} {choice['alternatives']}",
            "reason": choice["reason"],
        }


def _files(run: RunResults) -> Iterator[Record]:
    """List the input files. Many files of one folder and layout share a row."""
    rows = run.manifest.drop_duplicates("file").to_dict("records")
    for _, group in groupby(rows, lambda row: (PurePath(row["file"]).parent, row["role"], row["layout"])):
        alike = list(group)
        if len(alike) > _MOST_FILES_OF_A_KIND:
            yield {"file": f"{alike[0]['file']} and {len(alike) - 1:,} more", "sha256": "See the manifest."}
            continue
        for row in alike:
            yield {"file": row["file"], "sha256": Markup("<code>{}</code>").format(row["sha256"])}


def _attrition(run: RunResults) -> Iterator[Record]:
    """List the steps that removed any quote, over all years. A surface has no quotes to remove."""
    options = run.facts.get("options")
    if run.attrition is None or options is None or "surface" in options:
        return
    totals = run.attrition.drop(columns="year").sum()
    left = totals["read"]
    yield {"step": "Quotes read", "left": left, "basis": options["basis"]}
    for step, removed in totals.drop(["read", "selected"]).items():
        if removed:
            left -= removed
            yield {
                "step": f"Less quotes {STEPS[str(step)]}",
                "removed": removed,
                "left": left,
                "basis": options["basis"],
            }


def _changed_settings(run: RunResults) -> Iterator[Record]:
    for key, value in run.changed.items():
        if (
            key == "holdout.files"
        ):  # these are paths on the user's machine, and the files have their own table
            continue
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        yield {"setting": Markup("<code>{}</code>").format(key), "value": text}
