"""Reading all of a run's data as its jobs would, without fitting or writing anything."""

from collections.abc import Iterator

from dhng.checks.findings import keep_going
from dhng.io.daily.identity import TERM_STRUCTURE
from dhng.io.market import Market, build_market, build_side_series
from dhng.io.monthly.predictors import load_predictors
from dhng.io.options.tidy import tidy_quotes
from dhng.io.vendors.minneapolis import build_densities
from dhng.panel.holdout import read_holdout
from dhng.panel.selection import Scope, build_panel
from dhng.panel.surfaces import open_surfaces, select_surface
from dhng.study.run_inputs import RunInputs


def rehearse(inputs: RunInputs) -> Iterator[str]:
    """Yield a line on each kind of data that can be read. Under `collect_findings`, no error ends it."""
    listed, config, sample = inputs.listed, inputs.config, inputs.config.sample
    market = None
    if inputs.series:
        with keep_going():
            market = build_market(listed, sample.start, need_vix=inputs.has_vix)
            yield "market: {days:,} sessions, {first} to {last}".format(**market.summary)
    for role in (*TERM_STRUCTURE, "skew"):
        with keep_going():
            build_side_series(listed, [role])
    with keep_going():
        build_densities(listed.tables("densities"), listed.folder)
    load_predictors(listed, sample.start, sample.end, config.predictors)
    selected = None
    if market and inputs.option_files:
        with keep_going():
            yield (selected := _options(inputs, market))
    if not selected:  # the selection stops at the first bad file, and needs the market
        for path in listed.paths("options"):
            with keep_going():
                for _ in tidy_quotes([path], config.reading, config.market):
                    pass
    if market and not inputs.market_is_simulated:
        for name in config.holdout.files:
            with keep_going():
                yield _held_out(inputs, market, name)


def _options(inputs: RunInputs, market: Market) -> str:
    config, paths, ends = inputs.config, inputs.option_files, market.summary["ends"]
    window = config.sample.start, config.sample.end
    if inputs.surface:
        scope = Scope(market.frame, config.market, config.selection, *window, ends)
        found = select_surface(open_surfaces(paths, scope, config.reading), scope, config.surface, None)
    else:
        settings = config.reading, config.selection
        found = build_panel(paths, market.frame, *settings, *window, profile=config.market, ends=ends)
    return "options: {count:,} selected on {days:,} days, {first} to {last}".format(**found.summary)


def _held_out(inputs: RunInputs, market: Market, name: str) -> str:
    config, ends = inputs.config, market.summary["ends"]
    found = read_holdout(
        [name],
        market.frame,
        config.reading,
        config.selection,
        profile=config.market,
        ends=ends,
        rule=config.surface,
    )
    return "held out: {count:,} points of {source} on {days:,} days".format(**found.sources[0])
