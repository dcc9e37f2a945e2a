"""Reading all of a run's data as its jobs would, without fitting or writing anything."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from dhng.checks.findings import collect_findings, keep_going, notify
from dhng.errors import InputError
from dhng.io.market import build_market, build_side_series
from dhng.io.monthly.predictors import load_predictors
from dhng.io.options.tidy import tidy_quotes
from dhng.io.vendors.minneapolis import build_densities
from dhng.panel.scope import Scope
from dhng.panel.sources import build_panel, read_holdout
from dhng.settings.config import Config
from dhng.study.run_inputs import RunInputs


def rehearse(inputs: RunInputs) -> Iterator[str]:
    """Yield a line on each kind of data that can be read. Under `collect_findings`, no error ends it."""
    listed = inputs.listed
    config = inputs.config
    sample = config.sample
    config.market.exchange.covers(sample.start)  # refuses an unknown calendar, even where no file needs it
    scope = None
    if inputs.series:
        with keep_going():
            market = build_market(listed, sample.start, need_vix=inputs.has_vix)
            yield "market: {days:,} sessions, {first} to {last}".format(**market.summary)
            scope = Scope(market.frame, config, ends=market.summary["ends"])
    with keep_going():
        build_side_series(listed, ["skew"])
    with keep_going():
        build_densities(listed.tables("densities"), listed.folder)
    load_predictors(listed)
    selected = None
    if scope and inputs.option_files:
        with keep_going():
            in_sample = replace(scope, start=sample.start, end=sample.end)
            selected = build_panel(inputs.option_files, in_sample, is_surface=bool(inputs.surface)).summary
            yield "options: {count:,} selected on {days:,} days, {first} to {last}".format(**selected)
    if not selected:  # the selection stops at the first bad file, and needs the market
        for path in listed.paths("options"):
            _read_quotes(path, config, selection_ran=scope is not None)
    if scope and not inputs.market_is_simulated:
        for name in config.holdout.files:
            with keep_going():
                (source,) = read_holdout([name], scope).sources
                yield "held out: {count:,} points of {source} on {days:,} days".format(**source)


def _read_quotes(path: Path, config: Config, selection_ran: bool) -> None:
    """Report the findings of one file of quotes, apart from those that the selection made of all files."""
    with collect_findings() as found:
        for _ in tidy_quotes([path], config):
            pass
    for warning in found.warnings:
        if not (selection_ran and warning.code == "column_ignored"):
            notify(warning)
    for error in found.errors:
        with keep_going():
            raise InputError(error)
