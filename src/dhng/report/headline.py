"""What a run found, in the few lines that end its console output."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from dhng.report.scorecard import KEY, tally
from dhng.settings.market import MarketProfile

_LABELS = {"proxy": " (proxy)", "simulated": " (SIMULATED)"}


def headline(card: pd.DataFrame, facts: Mapping[str, Any], profile: MarketProfile) -> str:
    """`facts` has those of the claims, the held-out options and the scores on all quotes, by name."""
    rows = [*_errors(card, profile), *_holdout(facts["figure_holdout"]), *_all_quotes(facts["option_scores"])]
    width = max((len(label) for label, *_ in rows), default=0)
    lines = [f"Results for the {profile.name}. Pricing errors are RMSEs of log volatility, in percent."]
    lines += [f"  {'':{width}}  {'DHNG':>6}  {'CHNG':>6}"] * bool(rows)
    lines += [f"  {label:{width}}  {dhng:6.2f}  {chng:6.2f}{remark}" for label, dhng, chng, remark in rows]
    lines += ["  DHNG lets risk aversion move over time, and CHNG holds it constant."] * bool(rows)
    if profile.is_papers:
        lines.append(
            "  Of {all:,} published numbers, {match} match, {close} are close and {differs} differ.\n"
            "  Not graded: {proxy} proxy, {simulated} simulated, {missing} missing.".format(**tally(card))
        )
        lines.append(
            "  Of {all} claims in the paper's text, {holds} hold, {close} are close, {fails} fail and "
            "{unjudged} need other data.".format(**facts["claims"]["counts"])
        )
    return "\n".join(lines) + "\n"


def _errors(card: pd.DataFrame, profile: MarketProfile) -> Iterator[tuple[str, float, float, str]]:
    cells = card.set_index(KEY)
    for prices, row, target in ((profile.vix_name, "vix", "vix"), ("Options", "all", "opt")):
        for table, window in (("4", "in sample"), ("5", "out of sample")):
            dhng, chng = (cells.loc[table, row, f"{model}_{target}"] for model in ("dhng", "chng"))
            if "missing" not in (dhng["basis"], chng["basis"]):
                is_compared = dhng["published"] and dhng["basis"] != "simulated"
                theirs = f"   paper: {dhng['published']} and {chng['published']}" if is_compared else ""
                label = f"{prices}, {window}{_LABELS.get(dhng['basis'], '')}"
                yield label, dhng["value"], chng["value"], theirs


def _holdout(facts: Mapping[str, Any]) -> Iterator[tuple[str, float, float, str]]:
    values = {(row["source"], row["column"]): row["value"] for row in facts["rows"] if row["row"] == "all"}
    for source in (found["source"] for found in facts["sources"]):
        dhng, chng = (values.get((source, f"{model}_vix")) for model in ("dhng", "chng"))
        if dhng is not None and chng is not None:
            yield f"Held out: {source}{_LABELS[facts['basis']]}", dhng, chng, ""


def _all_quotes(facts: Mapping[str, Any]) -> Iterator[tuple[str, float, float, str]]:
    values = {r["model"]: r["rmse"] for r in facts["rows"] if (r["window"], r["quotes"]) == ("full", "all")}
    if {"DHNG[Opt]", "CHNG[Opt]"} <= values.keys():
        remark = f"   the previous day's mean: {values['previous day']:.2f}"
        label = f"All quotes that pass the filters{_LABELS.get(facts['basis'], '')}"
        yield label, values["DHNG[Opt]"], values["CHNG[Opt]"], remark
