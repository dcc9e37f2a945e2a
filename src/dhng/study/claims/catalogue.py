"""The paper's claims as data, and their table for one run."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dhng.study.cells import Basis
from dhng.study.claims import appendix, approximation, data, economy, errors, estimates, model, pricing, ratio
from dhng.study.claims.evidence import Evidence, LackingError, Results
from dhng.study.claims.verdicts import JUDGED, SHARES, VERDICTS, Finding, Judge, Wording
from dhng.study.exhibit import Exhibit, described, facts, overall

COLUMNS = ["claim", "published", "value", "basis", "verdict", "proxy", "role", "part_of"]
# A proxy gets no verdict. The same rule says whether it agrees, in words of its own.
AGREEMENT = dict(zip(VERDICTS, ("agrees", "near", "mixed", "disagrees"), strict=True))
_MODULES = {
    module.__name__.rpartition(".")[2]: module
    for module in (model, approximation, data, estimates, ratio, pricing, errors, economy, appendix)
}

Catalogue = Mapping[str, Any]


def printed_stars(catalogue: Catalogue, printed: pd.Series) -> pd.Series:
    """Return the paper's stars by row and column. The catalogue has a digit for each printed column."""
    return pd.Series(
        {
            (row, column): int(stars)
            for row, digits in catalogue["stars"].items()
            for column, stars in zip(printed["S5", row].index, digits, strict=True)
        }
    )


def judge_claims(catalogue: Catalogue, results: Results | None, judge: Judge) -> Exhibit:
    """Judge every statement. The frame is claims.csv. Another market has no `results`, and so no claims."""
    groups = catalogue["groups"] if results else []
    rows = [
        {"claim": name, "group": group["key"]} | _judged(entry, results, judge, catalogue["needs"])
        for group in groups
        for name, entry in group["claims"].items()
        if results
    ]
    claims = [_whole(row, rows) for row in rows if row["role"] == "claim"]
    judged = sum(bool(claim["verdict"]) for claim in claims)
    counts = {verdict: sum(claim["verdict"] == verdict for claim in claims) for verdict in VERDICTS}
    basis = Basis("missing", "the paper's claims are about another market")
    summary = facts(
        overall(Basis(row["basis"]) for row in rows) if rows else basis,
        counts=counts | {"all": len(claims), "judged": judged, "unjudged": len(claims) - judged},
        proxy_counts={word: sum(claim["proxy"] == word for claim in claims) for word in AGREEMENT.values()},
        groups=[{key: group[key] for key in ("key", "title")} for group in groups],
        rules=judge.rules(),
        claims=claims,
        rows=rows,
    )
    return Exhibit(pd.DataFrame(rows, columns=COLUMNS), summary)


def _whole(first: Mapping[str, Any], rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """Join a claim's parts. It has the worst of their verdicts, and apart from that, of their proxies'."""
    parts = [row for row in rows if first["claim"] in (row["claim"], row["part_of"])]
    orders = {"verdict": ("", *VERDICTS), "proxy": ("", *AGREEMENT.values())}
    worst = {key: max((part[key] for part in parts), key=order.index) for key, order in orders.items()}
    return {"claim": first["claim"], "parts": [part["claim"] for part in parts]} | worst


def _judged(
    entry: Mapping[str, Any], results: Results, judge: Judge, needs: Mapping[str, str]
) -> dict[str, Any]:
    finding, basis = _find(entry, results)
    published = entry["published"]
    wording = Wording.parse(published)
    is_judged = basis.kind in JUDGED
    role = entry.get("role", "part" if "part_of" in entry else "claim")
    # What restates a number or another claim is judged there, and only there.
    verdict = "" if role == "restatement" or basis.kind == "missing" else judge.verdict(published, finding)
    # More digits would be noise, and would clutter every comparison of two runs.
    value = float(f"{finding.value:.8g}") if abs(finding.value) >= 1e-6 else 0 * abs(finding.value)
    return {key: entry[key] for key in ("place", "statement", "measure", "published")} | {
        "kind": wording.kind,
        "value": value,
        "shown": _shown(value, wording),
        **described(basis),
        "verdict": verdict if is_judged else "",
        "proxy": AGREEMENT.get(verdict, "") if basis.kind == "proxy" else "",
        "role": role,
        "part_of": entry.get("part_of", ""),
        "needed": [] if is_judged else _needed(entry, results, needs),
        "printed": _printed(wording),
        "detail": finding.detail,
        "main": entry.get("main", False),
    }


def _find(entry: Mapping[str, Any], results: Results) -> tuple[Finding, Basis]:
    path, *arguments = entry["compute"]
    module, function = path.split(".")
    evidence = Evidence(results)
    try:
        found = getattr(_MODULES[module], function)(evidence, *arguments)
        finding = found if isinstance(found, Finding) else Finding(found)
        if finding.value is None or not math.isfinite(finding.value):
            raise LackingError("this run's sample is too short to give it")
    except LackingError as error:
        return Finding(math.nan), Basis("missing", str(error))
    except ArithmeticError:
        return Finding(math.nan), Basis("missing", "it has no finite value at this run's estimates")
    return finding, evidence.basis


def _needed(entry: Mapping[str, Any], results: Results, texts: Mapping[str, str]) -> list[str]:
    """List those of the claim's inputs that the run lacks. Some are never at hand."""
    run = results.run
    absent = results.facts["regressions"]["missing"]
    at_hand = {
        "market": run.basis.kind == "real",
        "options": run.basis.kind == run.panel.kind == "real",
        "predictors": not absent.keys() - {"survey_uncertainty", "economic_uncertainty"},
        "survey_index": "survey_uncertainty" not in absent,
        "economic_index": "economic_uncertainty" not in absent,
    }
    lacking = [texts[key] for key in entry.get("needs", ()) if not at_hand.get(key)]
    return lacking or [texts["defaults"]]


def _printed(wording: Wording) -> str:
    """Format the published value with separators, which claims.csv leaves out."""
    number = f"{float(wording.number):,.{wording.decimals}f}" if wording.number else ""
    return number if wording.kind == "number" else f"{wording.kind} {number}".strip()


def _shown(value: float, wording: Wording) -> str:
    if math.isnan(value):
        return ""
    if wording.kind == "number":
        return f"{value:,.{wording.decimals + (not value.is_integer() and wording.decimals < 4)}f}"
    if wording.kind in SHARES:
        return f"{min(value, 99) if value < 100 else value:.0f}%"
    return f"{value:,.{0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2}f}"
