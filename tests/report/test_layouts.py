"""Every number stands under the heading, and beside the label, that says what it is."""
# ruff: noqa: RUF001

import re
from itertools import chain, pairwise, product

import pytest

from dhng.report.holdout import holdout_table
from dhng.report.paper_tables import paper_table
from dhng.report.table import placed
from dhng.report.table_numbers import Number

TABLES = ["1", "2", "3", "4", "5", "6", "s1", "s2", "s3", "s4", "s5"]
# What a reader takes a heading for, where that is not its own words.
MEANINGS = {
    "mean (%)": "mean",
    "std. (%)": "std",
    "days": "count",
    "options": "count",
    "prices": "count",
    "implied volatility (%)": "implied_vol",
    "mean price ($)": "price",
    "errors in logs": "log",
    "errors in levels": "level",
}
SYMBOLS = {
    "λ": "lambda",
    "β": "beta",
    "α (×10−6)": "alpha_1e6",
    "γ": "gamma",
    "ζ": "zeta",
    "φ": "phi",
    "σ": "sigma",
    "ρ": "rho",
    "σe": "sigma_e",
    "η, e[η]": "eta",
    "var(s)": "score_variance",
    "πℙ": "persistence_p",
    "πℚ": "persistence_q",
    "ρ(1)": "rho1",
    "all options": "all",
    "dispersion, unemployment": "dispersion_unemp",
    "dividend-price ratio": "dividend_price",
    "earnings-price ratio": "earnings_price",
    "book-to-market ratio": "book_to_market",
}


def plain(text):
    return (text.striptags() if hasattr(text, "striptags") else text).lower()


def column_key(headings):
    words = (MEANINGS.get(text, text.removesuffix(" η")) for text in map(plain, headings))
    return "_".join(words).replace("[", "_").replace("]", "")


def row_key(label):
    for pattern, key in (
        (r"(\w+) < (\S+)", r"\1_lt\2"),
        (r"(\S+) ≤ (\w+) < (\S+)", r"\2_\1-\3"),
        (r"(\S+) ≤ (\w+)", r"\2_ge\1"),
    ):
        if found := re.fullmatch(pattern, label):
            return found.expand(key)
    return SYMBOLS.get(label) or re.sub(r"\W+", "_", label.replace("ℓ", "loglik")).strip("_")


def as_read(panel):
    """Each number of ours, under the row and column that its labels name."""
    stubs, key = panel.columns.count("l"), ""
    for index, row in enumerate(panel.rows):
        if row.is_heading:
            continue
        if row.attached:
            key += "_se"
        elif stubs == 2 and row.entries[1].text:  # a delta stands in the middle of its five rows
            key = f"delta{panel.rows[index // 5 * 5 + 2].entries[0].text}_dtm{row.entries[1].text}"
        else:
            key = row_key(plain(row.entries[0].text))
        for place, entry in enumerate(row.entries):
            if entry.source:
                above = (
                    e for line in panel.header for first, e in placed(line) if 0 <= place - first < e.span
                )
                yield (key, column_key(e.text for e in above)), round(float(entry.text.replace(",", "")))


def labels_of(panel):
    """The headings of each column of numbers, from left to right."""
    lines = ([entry.text for entry in line for _ in range(entry.span)] for line in panel.header)
    return [column_key(texts) for texts in zip(*lines, strict=True)][panel.columns.count("l") :]


@pytest.mark.parametrize("compare", [False, True])
@pytest.mark.parametrize("name", TABLES)
def test_each_number_of_the_papers_tables_stands_where_its_labels_say(
    templates, config, paper, name, compare
):
    own = paper[paper["table"] == name.upper()]
    serial = {key: place for place, key in enumerate(zip(own["row"], own["column"], strict=True))}
    numbers = {key: Number(place, "real", published=str(place)) for key, place in serial.items()}
    table = paper_table(templates.layout(name, config, compare), numbers, [], compare)
    assert dict(pair for panel in table.panels for pair in as_read(panel)) == serial
    # The published numbers of Tables 2, 6 and S.5 are not listed from left to right.
    order = sorted(set(own["column"])) if name in ("6", "s5") else list(own["column"].unique())
    order = ["mean", "std", "skewness", "kurtosis", "implied_vol", "price", "count"] if name == "2" else order
    found = [[label for label in labels_of(panel) if "s.e." not in label] for panel in table.panels]
    if name in ("6", "s5"):  # whose panels continue one another
        found = [[*chain(*found)]]
    assert found == [sorted(columns, key=order.index) for columns in found]


def test_each_standard_error_of_table_1_follows_the_entries_that_it_is_for(templates, config):
    errors = {"low": 1, "mean": 2, "high": 3}
    keys = [f"{start}_{formula}" for start in errors for formula in ("chng", "auxiliary", "dhng")]
    numbers = {("mae", key): Number(0, "model") for key in keys}
    numbers |= {("mae_se", key): Number(errors[key.partition("_")[0]], "model") for key in keys}
    (panel,) = paper_table(templates.layout("1", config), numbers, []).panels
    labels, values = labels_of(panel), [float(entry.text) for entry in panel.rows[0].entries[2:]]
    assert values == [errors.get(label.removesuffix("_s.e."), 0) for label in labels]
    assert [label for before, label in pairwise(labels) if before.endswith("dhng")] == [
        f"{start}_s.e." for start in errors
    ]


def test_each_held_out_error_stands_under_its_source_and_its_model(templates, config, paper):
    sources, columns = ["one", "two", "three"], ["chng_vix", "dhng_vix"]
    rows = [row for row in paper.loc[paper["table"] == "5", "row"].unique() if row != "vix"]
    keys = [
        (row, f"{source}_{column}") for source in sources for column in ("count", *columns) for row in rows
    ]
    serial = {key: place for place, key in enumerate(keys)}
    facts = {"basis": "real", "sources": [{"source": source} for source in sources]}
    facts["rows"] = [
        {"source": source, "row": row, "column": column, "basis": "real", "note": "", "published": None}
        | {"value": serial[row, f"{source}_{column}"], "count": serial[row, f"{source}_count"]}
        for source, row, column in product(sources, rows, columns)
    ]
    panels = holdout_table(templates, facts, config).panels
    assert dict(pair for panel in panels for pair in as_read(panel)) == serial
    assert [label for panel in panels for label in labels_of(panel)] == [*dict.fromkeys(k for _, k in keys)]
