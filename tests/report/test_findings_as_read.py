"""The report as a reader takes it: what stands under a heading, and which way a sentence points."""

import re

import numpy as np
import pytest

from tests.report.conftest import REAL, contest_rows, words

NOISE = np.random.default_rng(0).normal(size=100)


def table_in(page, label):
    """Each row of a table, as its cells' texts by their headings, from left to right."""
    table = re.search(rf'<figure class="table[^>]* id="{label}".*?</figure>', page, re.S)[0]
    head, body = (
        [
            re.findall(r"<t[hd]\b([^>]*)>(.*?)</t[hd]>", row, re.S)
            for row in re.findall("<tr.*?</tr>", part, re.S)
        ]
        for part in table.split("</thead>")
    )
    lines = [
        [
            words(text)
            for tag, text in line
            for _ in range(int((re.findall(r'colspan="(\d+)', tag) or [1])[0]))
        ]
        for line in head
    ]
    headings = [": ".join(filter(None, parts)) for parts in zip(*lines, strict=True)]
    return [list(zip(headings, (words(text) for _, text in row), strict=True)) for row in body if row[1:]]


def facts(rows, **more):
    return REAL | {"rows": [REAL | row for row in rows]} | more


@pytest.fixture(scope="module")
def document(write):
    def held_out(source, bias):
        return contest_rows(source, model_vol=bias + NOISE, chng=20, scaled_index=6)

    hedges = {"delta": 2, "hedge_ratio": 0.9, "black_plus_correction": 1.1, "hull_white": 0.5}
    interval = {"model": "DHNG[VIX]", "horizon": 5, "forecasts": 700}
    measures = ("level", "coverage", "standard_error", "above", "below", "width")
    return write(
        rivals_vix=facts(
            contest_rows(model_vol=-5, chng=18, yesterday=7, return_line=4, yesterday_plus_change=3)
        ),
        rivals_held_out=facts(held_out("dear", 3) + held_out("cheap", -8)),
        hedging=facts(contest_rows("repeated", black=NOISE, **{k: v * NOISE for k, v in hedges.items()})),
        forecast_intervals=facts(
            [
                interval | dict(zip(measures, row, strict=True))
                for row in ([80, 77, 2, 14, 9, 6], [95, 92, 1, 5, 3, 8])
            ],
            after="2021-12-31",
        ),
        term_structure=facts([{"index": "VIX3M", "horizon": 63, "model": "DHNG[VIX]", "rmse": 7}]),
        term_fit=facts(
            [
                {"fit": "VIX alone", "rmse": {"VIX": 4, "VIX3M": 7}},
                {"fit": "all horizons", "rmse": {"VIX": 6, "VIX3M": 5}},
            ],
            indices=["VIX", "VIX3M"],
        ),
    )


@pytest.fixture(scope="module")
def page(document):
    return document.html()


def test_the_table_of_duels_in_both_forms(document, page):
    row = dict(table_in(page, "duels")[0])
    expected = {"Count": "100", "CHNG": "18.00", "DHNG": "5.00", "Bias": "\N{MINUS SIGN}5.00"}
    expected |= {"Best simple rival: RMSE": "4.00", "With change": "3.00"}
    assert {heading: row[heading] for heading in expected} == expected
    assert row["Best simple rival: Rule"] == "a regression on the return"
    assert re.search(r"& CHNG & DHNG & Bias &.*?& 18\.00 & 5\.00 & \S+5\.00 &", document.latex(), re.S)


def test_the_columns_that_the_text_adds(page):
    (row,) = table_in(page, "forecast_intervals")
    assert row[2:] == [
        (f"{level}% interval: {label}", f"{value:.1f}")
        for level, values in ((80, (77, 2, 14, 6)), (95, (92, 1, 5, 8)))
        for label, value in zip(("Inside", "s.e.", "Above", "Width"), values, strict=True)
    ]
    assert table_in(page, "term_fit") == [
        [("Fitted to", fit), ("RMSE: VIX", short), ("RMSE: VIX3M", long)]
        for fit, short, long in (("VIX alone", "4.00", "7.00"), ("all horizons", "6.00", "5.00"))
    ]


@pytest.mark.parametrize(
    "sentence",
    [
        r"too low on dear",  # the market is above the model
        r"too high on cheap",
        r"own delta leaves 300% more",
        r"leaves 19% less[^.]* 21% more",
        r"no model, leaves 75% less",
        r"regression hedges better",
        r"lowers the RMSE for VIX3M, but not for VIX\b",
    ],
)
def test_a_sentence_points_the_way_of_its_numbers(page, sentence):
    assert re.search(sentence, words(page))
