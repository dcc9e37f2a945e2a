"""What a run found, in the few lines that end its console output."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from dhng.report.duels import duels
from dhng.report.scorecard import KEY, tally
from dhng.settings.market import MarketSettings

_LABELS = {"proxy": " (proxy)", "simulated": " (SIMULATED)"}
_WINDOWS = {"in": "in sample", "out": "out of sample"}


class _Line(NamedTuple):
    label: str
    dhng: float
    chng: float
    duel: Mapping[str, Any] | None
    paper: str = ""


def headline(card: pd.DataFrame, facts: Mapping[str, Any], profile: MarketSettings) -> str:
    """Sum up a run. `facts` has those of the claims and the rivals, by name."""
    found = [duel for name in ("vix", "options") for duel in duels(facts[f"rivals_{name}"]["rows"])]
    rows = list(_errors(card, found, profile))
    for duel in (one for one in found if (one["model"], one["prices"]) == ("DHNG[Opt]", "repeated")):
        rows.append(_of_duel(f"Options quoted the day before, {_WINDOWS[duel['window']]}", duel))
    rows += [
        _of_duel(f"Held out: {duel['prices']}", duel) for duel in duels(facts["rivals_held_out"]["rows"])
    ]
    width = max((len(row.label) for row in rows), default=0)
    lines = [f"{profile.name} results. Pricing errors are RMSEs of log volatility, in percent."]
    has_rival = any(row.duel for row in rows)
    lines += [f"  {'':{width}}    DHNG    CHNG{'   Rival' * has_rival}"] * bool(rows)
    for row in rows:
        rival = f"{row.duel['benchmark_rmse']:8.2f}" if row.duel else " " * 8 * has_rival
        lines.append(f"  {row.label:{width}}{row.dhng:8.2f}{row.chng:8.2f}{rival}{row.paper}".rstrip())
    lines += ["  DHNG lets risk aversion move over time, and CHNG holds it constant."] * bool(rows)
    lines += ["  The rival is the best of a few simple rules, such as yesterday's quote."] * has_rival
    if profile.is_papers:
        lines.append(
            "  Of {all:,} published numbers, {match} match, {close} are close and {differs} differ.\n"
            "  Not graded: {proxy} proxy, {simulated} simulated, {missing} missing.".format(**tally(card))
        )
        lines.append(
            "  Of {all} claims in the paper's text, {holds} hold, {close} are close, {depends} depend on the "
            "measure,\n  {fails} fail and {unjudged} need other data.".format(**facts["claims"]["counts"])
        )
    return "\n".join(lines) + "\n"


def _of_duel(label: str, duel: Mapping[str, Any]) -> _Line:
    return _Line(label + _LABELS.get(duel["basis"], ""), duel["dhng"], duel["chng"], duel)


def _errors(card: pd.DataFrame, found: list[dict[str, Any]], profile: MarketSettings) -> Iterator[_Line]:
    cells = card.set_index(KEY)
    by_key = {(duel["model"], duel["prices"], duel["window"]): duel for duel in found}
    for name, row, target, contest in (
        (profile.vix_name, "vix", "vix", ("DHNG[VIX]", "vix")),
        ("Options", "all", "opt", ("DHNG[Opt]", "selected")),
    ):
        for table, window in (("4", "in"), ("5", "out")):
            dhng, chng = (cells.loc[table, row, f"{model}_{target}"] for model in ("dhng", "chng"))
            if "missing" not in (dhng["basis"], chng["basis"]):
                is_compared = dhng["published"] and dhng["basis"] != "simulated"
                theirs = f"   paper: {dhng['published']} and {chng['published']}" if is_compared else ""
                label = f"{name}, {_WINDOWS[window]}{_LABELS.get(dhng['basis'], '')}"
                yield _Line(label, dhng["value"], chng["value"], by_key.get((*contest, window)), theirs)
