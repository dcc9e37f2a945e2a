"""Comparing a run's claims.csv with a reference."""

import pandas as pd

from dhng.files import StrPath
from dhng.report.scorecard import Tolerances, read_numbers
from dhng.study.claims.verdicts import SHARES, Wording

_LEAST_DRIFT = 0.002  # for values near 0


def _allowed(published: str, value: float, tolerances: Tolerances) -> float:
    """Return the drift allowed. A t moves with its standard error, and a share by one case in 100."""
    kind = Wording.parse(published).kind
    if kind in SHARES:
        return 1.001
    share = tolerances["standard_error" if kind == "significant" else "statistic"]["drift"]
    return max(share * abs(value), _LEAST_DRIFT)


def claim_drifts(now: StrPath, reference: StrPath, tolerances: Tolerances) -> list[str]:
    """List each claim that moved, changed its verdict, basis or published value, came or went."""
    found, expected = (read_numbers(path).set_index("claim") for path in (now, reference))
    lines = [f"claim {name} is not in this run" for name in expected.index.difference(found.index)]
    lines += [f"claim {name} is not in the reference" for name in found.index.difference(expected.index)]
    for name in expected.index.intersection(found.index):
        new = found.loc[name]
        old = expected.loc[name]
        problems = [
            f"had the {column} {old[column] or 'none'}, and has {new[column] or 'none'}"
            for column in ("published", "basis", "verdict", "proxy")
            if new[column] != old[column]
        ]
        allowed = _allowed(old["published"], old["value"], tolerances)
        if not problems and pd.notna(old["value"]) and not abs(new["value"] - old["value"]) <= allowed:
            problems.append(f"was {old['value']:.7g}, is {new['value']:.7g} (may move {allowed:.2g})")
        if problems:
            lines.append(f"claim {name} {'; '.join(problems)}")
    return lines
