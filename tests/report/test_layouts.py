"""Every number stands under the heading, and beside the label, that says what it is."""
# ruff: noqa: RUF001

import re

import pytest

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
    if name not in ("2", "6", "s5"):  # whose published numbers are not listed from left to right
        order = dict.fromkeys(column for (_, column), _ in as_read(table.panels[0]))
        assert list(order) == list(own["column"].unique())
