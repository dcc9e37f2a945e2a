"""Fits, passes of the filter, and backtests."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import dhng
from benchmarks.features.inputs import PROJECT, Inputs, label
from benchmarks.features.timing import Comparison, Work, in_checkout
from dhng.estimation.engine.likelihood import likelihood_terms
from dhng.estimation.observations import observe


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    yield from fits_to_the_vix(inputs)
    yield from fits_to_options(inputs)
    yield from passes(inputs)
    yield from fits_to_chains(inputs)
    yield from backtests(inputs)


def fits_to_the_vix(inputs: Inputs) -> Iterator[Comparison]:
    for years in (inputs.short_years, inputs.long_years):
        data = inputs.with_vix(years)
        name = f"the VIX of {label(years)}"
        fit = partial(dhng.fit, **data)
        filtering = partial(dhng.filter, inputs.fit.parameters, **data, sigma_e=inputs.fit.model.sigma_e)
        yield Comparison(f"A fit to {name}", fit, "`filter` on the same data", filtering)
        for variant, settings in {
            "CHNG": {"model": "chng"},
            "Student-t errors": {"errors": "student"},
            "the closed days' weight": {"closed_day_weight": "estimated"},
            "an ARMA(1, 1)": {"ma_order": 1},
        }.items():
            yield Comparison(
                f"A fit of {variant} to {name}", partial(fit, **settings), "The default fit", fit
            )


def fits_to_options(inputs: Inputs) -> Iterator[Comparison]:
    data = inputs.with_options(inputs.panel_years) | {"first_eta": "estimated"}
    name = f"the surface of {label(inputs.panel_years)}"
    fit = partial(dhng.fit, **data)
    few = inputs.with_options(inputs.short_years)
    ours = in_checkout(PROJECT, "fit", data, few)
    if inputs.earlier:
        theirs = in_checkout(inputs.earlier, "fit", data, few)
        yield Comparison(f"A fit to {name}", ours, "The earlier commit", theirs, goal=0.5)
    against_default = partial(Comparison, yardstick_name="The default fit", yardstick=fit)
    yield against_default(f"A fit of an ARMA(1, 1) to {name}", partial(fit, ma_order=1), goal=4)
    yield against_default(f"A fit of an AR(2) to {name}", partial(fit, ar_order=2), goal=4)
    yield against_default(f"A fit of CHNG to {name}", partial(fit, model="chng"))
    yield against_default(f"A fit of Student-t errors to {name}", partial(fit, errors="student"))
    yield against_default(f"A fit of an AR(4) to {name}", partial(fit, ar_order=4))
    yield Comparison(
        name=f"A fit of an ARMA(1, 1) to the surface of {label(inputs.short_years)}",
        work=partial(dhng.fit, **few, ma_order=1),
        yardstick_name="The default fit",
        yardstick=partial(dhng.fit, **few),
        goal=4,
    )
    smiles = inputs.with_whole_smiles(inputs.panel_years, 10) | {"select": False}
    yield Comparison(
        name=f"A fit to ten times as many options of {name}, unselected",
        work=in_checkout(PROJECT, "fit", smiles, few),
        yardstick_name="The default fit",
        yardstick=ours,
        goal=12,
    )


def passes(inputs: Inputs) -> Iterator[Comparison]:
    """Time the likelihood alone, without the checks and the frames that a public call would add."""
    data = inputs.with_options(inputs.panel_years)
    sample = observe(data["returns"], None, data["options"], data["rate"]).sample
    parameters = inputs.fit.parameters

    def one_pass(phi: tuple[float, ...]) -> Work:
        model = dhng.filter(replace(parameters, phi=phi), **data, sigma_e=0.07, rho=0.15).model
        return partial(likelihood_terms, model, sample)

    # The AR(4) keeps the AR(1)'s root, and adds three small ones.
    lags = -np.poly([parameters.ar[0], 0.2, -0.15, 0.1])[1:]
    name = f"One pass with an AR(4) over the surface of {label(inputs.panel_years)}"
    yield Comparison(name, one_pass(tuple(lags)), "An AR(1)", one_pass(parameters.ar), goal=15)


def fits_to_chains(inputs: Inputs) -> Iterator[Comparison]:
    market = inputs.market.loc["2016":"2019-07-22"]
    reading = partial(dhng.read_options, inputs.chain_files)
    fit = partial(dhng.fit, market["returns"], options=reading(), rate=market["rate"])
    yield Comparison("A fit to the raw chains of 2019", fit, "Reading them", reading)


def backtests(inputs: Inputs) -> Iterator[Comparison]:
    first = f"{int(inputs.panel_years.stop) - 3}-01-01"
    on_vix = inputs.with_vix(inputs.panel_years)
    yield Comparison(
        name=f"A backtest on the VIX of {label(inputs.panel_years)}, with 4 yearly refits",
        work=partial(dhng.backtest, **on_vix, first=first, progress=False),
        yardstick_name="One fit",
        yardstick=partial(dhng.fit, **on_vix),
    )
    if inputs.earlier is None:
        return
    few = inputs.with_options(inputs.short_years) | {"first": f"{inputs.short_years.stop}-10-01"}
    for years, refits, goal in ((inputs.panel_years, 4, None), (slice("1996", "2020"), 13, 1 / 3)):
        start = f"{int(years.stop) + 1 - refits}-01-01"
        keywords = inputs.with_options(years) | {"first": start, "progress": False}
        yield Comparison(
            name=f"A backtest on the surface of {label(years)}, with {refits} yearly refits",
            work=in_checkout(PROJECT, "backtest", keywords, few),
            yardstick_name="The earlier commit",
            yardstick=in_checkout(inputs.earlier, "backtest", keywords, few),
            goal=goal,
        )
