"""What a run found, in the few lines that end its console output."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from dhng.report.scorecard import KEY, tally

_BASES = {"proxy": " (proxy)", "simulated": " (SIMULATED)"}
_WINDOWS = {"in": "in sample", "out": "out of sample"}
_UNGRADED = {
    "other_days": "cover other days",
    "proxy": "are proxies",
    "simulated": "are simulated",
    "absent": "need other data",
}
_ON_GRADES = "Of {all:,} published numbers, {match} match, {close} are close and {differs} differ."
_ON_CLAIMS = (
    "Verdicts on the paper's {all} main claims: holds ({holds}), close ({close}), "
    "depends on the measure ({depends}), fails ({fails})."
)


class _Line(NamedTuple):
    label: str
    dhng: float
    chng: float
    rival: Mapping[str, Any] | None = None
    in_paper: str = ""


def headline(card: pd.DataFrame, facts: Mapping[str, Any], names: Mapping[str, Any]) -> str:
    """Sum up a run from its scorecard and the facts that it could make. `names` are as for the report."""
    compare = names["compare"]
    errors = [*_fitted_errors(card, facts, names["vix"], compare), *_held_out_errors(facts)]
    lines = [f"{names['market']['name']} results. Pricing errors are RMSEs of log volatility, in percent."]
    lines += _error_table(errors)
    if "rivals_held_out" in facts:
        lines.append(
            f"Held-out options are priced from the {names['vix']} alone, so there the rival knows more."
        )
    if compare:
        lines += _grades(card)
    if compare and "claims" in facts:
        lines += _claims(facts["claims"]["counts"])
    return "\n  ".join(lines) + "\n"


def _fitted_errors(
    card: pd.DataFrame, facts: Mapping[str, Any], vix_name: str, compare: bool
) -> Iterator[_Line]:
    cells = card.dropna(subset="value").set_index(KEY).to_dict("index")
    comparisons = {
        (best["prices"], best["window"]): best
        for name in ("rivals_vix", "rivals_options")
        for best in facts.get(name, {}).get("best", [])
    }
    for name, row, fit, prices in ((vix_name, "vix", "vix", "vix"), ("Options", "all", "opt", "selected")):
        for table, window in (("4", "in"), ("5", "out")):
            dhng = cells.get((table, row, f"dhng_{fit}"))
            chng = cells.get((table, row, f"chng_{fit}"))
            if dhng is None or chng is None:
                continue
            label = f"{name}, {_WINDOWS[window]}{_BASES.get(dhng['basis'], '')}"
            line = _Line(label, dhng["value"], chng["value"])
            if best := comparisons.get((prices, window)):
                # A rival may skip some days, and all three errors must be of the same prices.
                line = _Line(label, best["dhng_rmse"], best["chng_rmse"], best)
            if compare and dhng["published"] and dhng["basis"] != "simulated":
                line = line._replace(in_paper=f"   paper: {dhng['published']} and {chng['published']}")
            yield line


def _held_out_errors(facts: Mapping[str, Any]) -> Iterator[_Line]:
    for best in facts.get("rivals_held_out", {}).get("best", []):
        yield _Line(
            f"Held out: {best['prices']}{_BASES.get(best['basis'], '')}",
            best["dhng_rmse"],
            best["chng_rmse"],
            best,
        )


def _error_table(errors: list[_Line]) -> list[str]:
    if not errors:
        return []
    width = max(len(line.label) for line in errors)
    rivals = [line.rival["rival_label"] for line in errors if line.rival]
    letters = {label: chr(ord("a") + place) for place, label in enumerate(dict.fromkeys(rivals))}
    lines = [f"{'':{width}}    DHNG    CHNG"]
    if rivals:
        lines[0] += "  Best rival"
    for line in errors:
        text = f"{line.label:{width}}{line.dhng:8.2f}{line.chng:8.2f}"
        if line.rival:
            text += f"{line.rival['rival_rmse']:8.2f} ({letters[line.rival['rival_label']]})"
        elif rivals:
            text += " " * 12
        lines.append((text + line.in_paper).rstrip())
    lines.append("DHNG lets risk aversion move over time, and CHNG holds it constant.")
    if rivals:
        lines.append("A rival is a simple rule that sees today's return and earlier prices, as DHNG does:")
        lines += [f"  ({letter}) {label}" for label, letter in letters.items()]
    return lines


def _grades(card: pd.DataFrame) -> list[str]:
    counts = tally(card)
    lines = [_ON_GRADES.format(**counts)]
    if ungraded := [f"{counts[key]:,} {words}" for key, words in _UNGRADED.items() if counts[key]]:
        lines.append(f"Not graded: {', '.join(ungraded)}.")
    return lines


def _claims(counts: Mapping[str, int]) -> list[str]:
    lines = [_ON_CLAIMS.format(**counts)]
    if unjudged := counts["all"] - sum(counts[verdict] for verdict in ("holds", "close", "depends", "fails")):
        lines.append(f"Not judged without the paper's own kind of data: {unjudged}.")
    return lines
