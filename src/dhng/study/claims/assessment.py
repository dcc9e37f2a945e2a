"""The verdict of one run on each of the paper's claims."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from dhng.study.cells import weakest
from dhng.study.claims import measures
from dhng.study.claims.evidence import Evidence, NoEvidenceError
from dhng.study.claims.verdicts import RULES, VERDICTS, Measurement, verdict
from dhng.study.exhibit import FORMAT_VERSION, Exhibit, described

COLUMNS = ["claim", "published", "value", "basis", "verdict", "proxy", "place", "statement", "measure"]
_GRADED_BASES = ("real", "model")
# A proxy gets no verdict. The same rule says whether it agrees with the claim, in words of its own.
_AGREEMENT = {"holds": "agrees", "close": "near", "depends": "mixed", "fails": "disagrees"}


def assess_claims(claims: Mapping[str, Mapping[str, str]], evidence: Evidence) -> Exhibit:
    """Judge the claims of config/claims.yaml. The frame is claims.csv, and has those with evidence."""
    rows = []
    unassessed = []
    for name, claim in claims.items():
        try:
            rows.append(_assess(name, claim, replace(evidence, bases=[])))
        except NoEvidenceError:
            unassessed.append({"claim": name, "place": claim["place"], "statement": claim["statement"]})
    counts = {word: sum(row["verdict"] == word for row in rows) for word in VERDICTS}
    counts["proxy"] = sum(row["basis"] == "proxy" for row in rows)
    counts["simulated"] = sum(row["basis"] == "simulated" for row in rows)
    counts["other_days"] = sum(row["basis"] == "real" and not row["verdict"] for row in rows)
    counts["unassessed"] = len(unassessed)
    counts["all"] = len(claims)
    facts = {
        "format_version": FORMAT_VERSION,
        "counts": counts,
        "rules": RULES,
        "rows": rows,
        "unassessed": unassessed,
    }
    return Exhibit(pd.DataFrame(rows, columns=COLUMNS), facts)


def _assess(name: str, claim: Mapping[str, str], evidence: Evidence) -> dict[str, Any]:
    measurement: Measurement = getattr(measures, name)(evidence)
    if not math.isfinite(measurement.value):
        raise NoEvidenceError
    basis = weakest(*evidence.bases)
    row = {
        "claim": name,
        **claim,
        "value": float(f"{measurement.value:.8g}"),  # more digits would differ between machines
        "shown": _shown(measurement),
        "detail": measurement.detail,
        "verdict": "",
        "proxy": "",
        **described(basis),
    }
    outcome = verdict(claim["published"], measurement)
    if basis.kind in _GRADED_BASES and basis.is_comparable:
        row["verdict"] = outcome
    elif basis.kind == "proxy":
        row["proxy"] = _AGREEMENT[outcome]
    return row


def _shown(measurement: Measurement) -> str:
    value = measurement.value
    if measurement.cases:
        if value < 100:
            value = min(value, 99)  # so that a claim with exceptions is never rounded up to 100%
        return f"{value:.0f}%"
    if abs(value) >= 10:
        return f"{value:.1f}"
    return f"{value:.2f}"
