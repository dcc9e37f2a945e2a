"""Each figure draws its frame's numbers under the right name. Frames are random, so no two lines agree."""

import itertools

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from dhng.report import style
from dhng.report.drawing import draw_figure

DAYS = pd.bdate_range("2001-01-01", periods=6, name="date")
ETAS = {"low": 0.7, "middle": 1.2, "high": 1.7}
FORMULAS = {"True model (Monte Carlo)": "true", "DHNG": "dhng", "Auxiliary": "auxiliary", "CHNG": "chng"}
FACTS = {
    "basis": "real",
    "note": "",
    "vix_name": "VIX",
    "series": {"vix": {"basis": "real"}, "options": {"basis": "proxy"}},
}
SOURCES = {"vix": "the VIX", "options": "options (proxy)"}


def invented(values, **keys):
    """A row for each combination of the keys, with random numbers in the columns `values`."""
    frame = pd.DataFrame(itertools.product(*keys.values()), columns=list(keys))
    frame[values] = np.random.default_rng(len(frame)).uniform(0.5, 2, (len(frame), len(values)))
    return frame


def rows(frame, **keys):
    return frame[(frame[list(keys)] == pd.Series(keys)).all(axis=1)]


def draw(module, *frames, **facts):
    return draw_figure(module, FACTS | facts, frames)


def titled(figure, title):
    (axes,) = (axes for axes in figure.axes if axes.get_title() == title)
    return axes


def look(line):
    return to_hex(line.get_color()), line.get_linestyle()


def assert_line(axes, name, x, y):
    """The one line that looks like the legend's sample for `name` goes through these points."""
    (legend,) = axes.figure.legends
    samples = {text.get_text(): line for text, line in zip(legend.texts, legend.get_lines(), strict=True)}
    (line,) = (line for line in axes.lines if look(line) == look(samples[name]))
    assert pd.Index(line.get_xdata()).tolist() == pd.Index(x).tolist()
    np.testing.assert_allclose(line.get_ydata(), y)


def test_figure_1_has_each_weeks_curve_and_their_median():
    curves = invented(
        ["log_ratio"], source=["market", "chng"], year=[2001, 2005], date=DAYS[:3], z=[-1, 0, 1]
    )
    figure = draw("density_ratios", curves, model="CHNG", years=[2001, 2005])
    for (source, year), weeks in curves.groupby(["source", "year"]):
        name = {"market": "Option prices", "chng": "CHNG"}[source]
        *weekly, median = titled(figure, f"{name}, {year}").lines
        expected = weeks["log_ratio"].to_numpy().reshape(3, 3)
        np.testing.assert_allclose([line.get_ydata() for line in weekly], expected)
        np.testing.assert_allclose(median.get_xydata().T, [[-1, 0, 1], np.median(expected, axis=0)])


def test_figure_2():
    kernel = invented(["log_ratio"], start=["low", "high"], log_return=[-0.25, 0, 0.25])
    news = invented(["impact"], start=["low", "high"], shock=[-2, 2])
    moments = invented(["skewness", "kurtosis"], start=["low", "high"], days=[1, 2, 3, 4])
    figure = draw("kernel_shapes", kernel, news, moments, eta=ETAS, kernel_days=21)
    for start in ("low", "high"):
        name = rf"$\eta$ = {ETAS[start]:.2f}"
        axes = titled(figure, "Pricing kernel over 21 days")
        assert_line(axes, name, [-25, 0, 25], rows(kernel, start=start)["log_ratio"])
        axes = titled(figure, "Risk-neutral news impact")
        assert_line(axes, name, [-2, 2], 1e4 * rows(news, start=start)["impact"])
        for moment in ("skewness", "kurtosis"):
            axes = titled(figure, f"Risk-neutral {moment}")
            assert_line(axes, name, [1, 2, 3, 4], rows(moments, start=start)[moment])


def test_figure_3():
    densities = invented(list(FORMULAS.values()), start=ETAS, log_return=[-0.25, 0, 0.25])
    figure = draw("return_densities", densities, eta=ETAS, days=126)
    for start, (name, series) in itertools.product(ETAS, FORMULAS.items()):
        top = titled(figure, rf"$\eta_0$ = {ETAS[start]:.2f}")
        bottom = figure.axes[figure.axes.index(top) + 3]
        part = rows(densities, start=start)
        assert_line(top, name, [-25, 0, 25], part[series])
        assert_line(bottom, name, [-25, 0, 25], part[series] - part["true"])


def test_figure_4():
    statistics = ["variance", "skewness", "kurtosis"]
    moments = invented(statistics, start=ETAS, series=FORMULAS.values(), days=[1, 2])
    figure = draw("return_moments", moments, eta=ETAS)
    for start, (name, series), (row, statistic) in itertools.product(
        ETAS, FORMULAS.items(), enumerate(statistics)
    ):
        column = figure.axes.index(titled(figure, rf"$\eta_0$ = {ETAS[start]:.2f}"))
        assert figure.axes[3 * row].get_ylabel().lower().startswith(statistic)
        expected = rows(moments, start=start, series=series)[statistic]
        assert_line(figure.axes[3 * row + column], name, [1, 2], expected)


def test_figure_5():
    paths = invented(["eta"], source=SOURCES, date=DAYS)
    (axes,) = draw("eta_paths", paths).axes
    for source, name in SOURCES.items():
        assert_line(axes, f"From {name}", DAYS, rows(paths, source=source)["eta"])


def test_figure_6():
    volatilities = invented(["market_vol", "model_vol"], source=SOURCES, model=["chng", "dhng"], date=DAYS)
    figure = draw("tracking", volatilities)
    for (source, model), part in volatilities.groupby(["source", "model"]):
        axes = titled(figure, f"{model.upper()} on {SOURCES[source]}")
        assert_line(axes, "Market", DAYS, part["market_vol"])
        assert_line(axes, model.upper(), DAYS, part["model_vol"])
        assert axes.lines[-1].get_label() == "Market"  # so the model's line cannot hide it


def test_figure_7():
    values = invented(["autocorrelation", "band"], source=SOURCES, model=["chng", "dhng"], lag=[1, 2, 3])
    figure = draw("autocorrelations", values)
    for (source, model), part in values.groupby(["source", "model"]):
        axes = titled(figure, f"{model.upper()} on {SOURCES[source]}")
        tips = [segment[1] for segment in axes.collections[0].get_segments()]
        np.testing.assert_allclose(tips, part[["lag", "autocorrelation"]])
        assert [line.get_ydata()[0] for line in axes.lines] == [-part["band"].iloc[0], part["band"].iloc[0]]


def test_figure_s1():
    months = invented(["ratio", "other"], date=DAYS).set_index("date")
    (axes,) = draw("model_free_ratio", months).axes
    assert pd.Index(axes.lines[0].get_xdata()).tolist() == DAYS.tolist()
    np.testing.assert_allclose(axes.lines[0].get_ydata(), months["ratio"])


def test_figure_s2():
    errors = invented(["log_eta", "error"], source=SOURCES, date=DAYS)
    figure = draw("prediction_errors", errors)
    for source, name in SOURCES.items():
        points = titled(figure, f"DHNG on {name}").collections[0].get_offsets()
        np.testing.assert_allclose(points, rows(errors, source=source)[["log_eta", "error"]])


def test_the_overview():
    days = invented(["vix", "eta", "chng", "dhng"], date=DAYS).set_index("date")
    errors, ratio = draw("overview", days, source="vix").axes
    assert_line(errors, r"CHNG, constant $\eta$", DAYS, 100 * np.log(days["chng"] / days["vix"]))
    assert_line(errors, r"DHNG, time-varying $\eta$", DAYS, 100 * np.log(days["dhng"] / days["vix"]))
    np.testing.assert_allclose(ratio.lines[0].get_ydata(), days["eta"])


def test_the_held_out_errors():
    groups = [f"{partition}_{group}" for partition in ("delta", "dtm", "vix") for group in ("lt1", "ge1")]
    errors = invented(["value", "published"], source=["a", "b"], column=["chng_vix", "dhng_vix"], row=groups)
    figure = draw("holdout", errors)
    for axes, (source, partition) in zip(
        figure.axes, itertools.product("ab", ("delta", "dtm", "vix")), strict=True
    ):
        for model in ("CHNG", "DHNG"):
            part = rows(errors, source=source, column=f"{model.lower()}_vix")
            part = part[part["row"].str.startswith(partition)]
            assert_line(axes, model, [0, 1], part["value"])
            assert_line(axes, f"{model} in the paper", [0, 1], part["published"])
    assert [figure.axes[place].get_title() for place in (1, 4)] == ["a", "b"]


def test_the_risk_neutral_moments():
    values = invented(["market", "chng", "dhng"], source=["sp6m", "sp12m"], measure=["sd", "fall"], date=DAYS)
    figure = draw("risk_neutral", values, move=20)
    assert len(figure.axes) == 2
    for measure, title in (("sd", "Standard deviation (%)"), ("fall", "Chance of a 20% fall (%)")):
        part = rows(values, source="sp6m", measure=measure)
        for name, column in (("From option prices", "market"), ("CHNG", "chng"), ("DHNG", "dhng")):
            assert_line(titled(figure, f"{title}, six months"), name, DAYS, part[column])


def test_the_accuracy_map_has_the_worst_error_over_the_starts():
    methods = {"error": "The paper's formula", "accurate_error": "The accurate price"}
    errors = invented(list(methods), sigma=[0.04, 0.08], start=ETAS, days=[21, 63, 126], distance=[-1, 1])
    figure = draw("accuracy_map", errors.assign(error=-errors["error"]), tolerance=0.5)
    for sigma, (column, method) in itertools.product((0.04, 0.08), methods.items()):
        worst = rows(errors, sigma=sigma)[column].to_numpy().reshape(3, 3, 2).max(axis=0)
        drawn = titled(figure, rf"{method}, $\sigma$ = {sigma}").collections[0].get_array()
        np.testing.assert_allclose(drawn, worst)


@pytest.mark.parametrize(
    ("basis", "comparison", "banner"),
    [
        ("real", True, ""),
        ("proxy", True, "PROXY DATA"),
        ("proxy", False, ""),
        ("simulated", False, "SIMULATED DATA"),
    ],
)
def test_a_figure_for_a_paper_has_no_banner_unless_it_is_simulated(basis, comparison, banner):
    months = invented(["ratio"], date=DAYS).set_index("date")
    figure = draw_figure("model_free_ratio", FACTS | {"basis": basis}, [months], comparison=comparison)
    assert figure.get_suptitle() == banner


def test_a_users_text_stays_text():
    assert style.printable("US$ 5 $\N{CJK UNIFIED IDEOGRAPH-5929}") == r"US\$ 5 \$[U+5929]"
