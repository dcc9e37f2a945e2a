"""What users do with a fit."""

import io
import json
from collections.abc import Iterator
from functools import partial

from matplotlib import pyplot
from matplotlib.figure import Figure

import dhng
from benchmarks.features.inputs import Inputs, label
from benchmarks.features.pricing import normal_draws
from benchmarks.features.timing import Comparison


def comparisons(inputs: Inputs) -> Iterator[Comparison]:
    pyplot.switch_backend("agg")
    yield from reading_a_fit(inputs)
    yield from pricing_a_chain(inputs)
    for horizon in (5, 252):
        draws = normal_draws(2 * horizon * 10_000)
        for measure in "PQ":
            forecast = partial(inputs.fit.forecast, horizon, measure=measure, paths=10_000)
            name = f"A forecast of {horizon} days under {measure}"
            yield Comparison(name, forecast, "Drawing its shocks", draws)


def render(figure: Figure) -> None:
    figure.savefig(io.BytesIO(), format="png")
    pyplot.close(figure)


def reading_a_fit(inputs: Inputs) -> Iterator[Comparison]:
    fit = inputs.fit
    name = f"the fit to {label(inputs.long_years)}"
    data = inputs.with_vix(inputs.long_years)
    filtering = partial(dhng.filter, fit.parameters, sigma_e=fit.model.sigma_e)
    against_filter = partial(
        Comparison, yardstick_name="`filter` on the same data", yardstick=partial(filtering, **data)
    )
    yesterday = filtering(**{key: series.iloc[:-1] for key, series in data.items()})
    yield against_filter(f"An update of {name} by one day", partial(yesterday.update, **data))
    yield against_filter(f"The summary of {name}", lambda: str(fit.summary()))
    yield against_filter(f"The diagnostics of {name}", fit.diagnostics)
    yield against_filter(f"The interval for eta of {name}", fit.eta_interval)

    path = inputs.scratch / "fit.json"
    fit.save(path)
    content = json.loads(path.read_bytes())
    yield Comparison(f"Saving {name}", partial(fit.save, path), "`json.dumps`", partial(json.dumps, content))
    parsing = partial(json.loads, path.read_bytes())
    yield Comparison(f"Loading {name}", partial(dhng.load, path), "`json.loads`", parsing)

    def plot_with_pandas() -> None:
        render(fit.filtered[["h", "eta", "score"]].plot(subplots=True)[0].figure)

    yield Comparison(
        f"The plot of {name}", lambda: render(fit.plot()), "Three panels by pandas", plot_with_pandas
    )


def pricing_a_chain(inputs: Inputs) -> Iterator[Comparison]:
    chain = dhng.read_options(inputs.chain_file)
    day = chain["date"].iloc[0]
    fit = dhng.filter(
        inputs.fit.parameters, **inputs.with_vix(slice("2010", day)), sigma_e=inputs.fit.model.sigma_e
    )
    against_reading = partial(
        Comparison,
        yardstick_name="Reading the chain",
        yardstick=partial(dhng.read_options, inputs.chain_file),
    )
    live = chain[chain["expiry"] > day]
    name = f"a chain of {len(chain):,} quotes"
    yield against_reading(f"Calibration to {name}", partial(fit.calibrate, options=chain))
    yield against_reading(f"The smile of {name}", partial(fit.smile, chain))
    yield against_reading(f"Prices of {name}", partial(fit.price, live))
    book = live.sample(500, random_state=inputs.random)
    yield against_reading(
        "Prices and Greeks of 500 contracts of a chain", partial(fit.price, book, dividend=0.02, greeks=True)
    )
    stress = partial(fit.stress, book, [-0.05, 0.0, 0.05], dividend=0.02)
    yield against_reading("Three scenarios for 500 contracts of a chain", stress)
    one_option = partial(dhng.price_options, fit.parameters, "put", 100, 95, 21, 0.02, **fit.state())
    against_option = partial(Comparison, yardstick_name="`price_options`, one option", yardstick=one_option)
    yield against_option("One option, by a fit", partial(fit.price, "put", 100, 95, 21))
    yield against_option("A fit's surface of 24 points", fit.surface)
    yield against_option("The state after a move", partial(fit.state_after, -0.05))
