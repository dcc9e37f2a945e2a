"""Every number stands under the heading, and beside the label, that says what it is."""
# ruff: noqa: RUF001

import re
from itertools import product

import pytest

from dhng.report.holdout import holdout_table
from dhng.report.paper_tables import paper_table
from dhng.report.printed_table import with_first_columns
from dhng.report.table_numbers import TableNumber
from tests.report.conftest import TABLES, names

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
    return "_".join(words).replace("_[", "[").replace("[", "_").replace("]", "")


def row_key(label):
    for pattern, key in (
        (r"(\w+) < (\S+)", r"\1_lt\2"),
        (r"(\S+) ≤ (\w+) < (\S+)", r"\2_\1-\3"),
        (r"(\S+) ≤ (\w+)", r"\2_ge\1"),
    ):
        if found := re.fullmatch(pattern, label):
            return found.expand(key)
    return SYMBOLS.get(label) or re.sub(r"\W+", "_", label.replace("ℓ", "loglik")).strip("_")


def as_read(part):
    """Each number, under the row, the column and the side that its labels name."""
    stubs = len(part.columns) - part.columns.count("r")
    key = ""
    for index, row in enumerate(part.rows):
        if row.is_heading or row.cells[0].text == "Other controls":
            continue
        if row.attached:
            key += "_se"
        elif stubs == 2 and row.cells[1].text:  # a delta stands in the middle of its five rows
            key = f"delta{part.rows[index // 5 * 5 + 2].cells[0].text}_dtm{row.cells[1].text}"
        else:
            key = row_key(plain(row.cells[0].text))
        for place, cell in list(enumerate(row.cells))[stubs:]:
            if cell.text:
                headings = headings_above(part, place)
                side = headings.pop() if headings[-1] in ("ours", "paper") else "ours"
                yield (key, column_key(headings), side), round(float(cell.text.replace(",", "")))


def headings_above(part, place):
    return [
        cell.text
        for line in part.header
        for first, cell in with_first_columns(line)
        if 0 <= place - first < cell.span
    ]


def all_as_read(table):
    return dict(pair for part in table.parts for pair in as_read(part))


@pytest.mark.parametrize("compare", [False, True])
@pytest.mark.parametrize("name", TABLES)
def test_each_number_of_the_papers_tables_stands_where_its_labels_say(
    templates, config, paper, name, compare
):
    own = paper[paper["table"] == name.upper()]
    serial = {key: place + 1 for place, key in enumerate(zip(own["row"], own["column"], strict=True))}
    numbers = {key: TableNumber(place, "real", published=str(5000 + place)) for key, place in serial.items()}
    layout = templates.table_layout(f"table_{name}", names(compare) | {"config": config})
    expected = {(*key, "ours"): place for key, place in serial.items()}
    if compare:
        expected |= {(*key, "paper"): 5000 + place for key, place in serial.items()}
    assert all_as_read(paper_table(layout, numbers, compare)) == expected


def test_each_held_out_error_stands_under_its_source_and_its_model(templates, config, paper):
    sources = ["one", "two", "three"]
    columns = ["chng_vix", "dhng_vix"]
    rows = [row for row in paper.loc[paper["table"] == "5", "row"].unique() if row != "vix"]
    keys = product(rows, sources, ["count", *columns])
    serial = {key: place for place, key in enumerate(keys)}
    facts = {
        "sources": [{"source": source, "first": "2019-01-02", "last": "2019-06-28"} for source in sources],
        "rows": [
            {"source": source, "row": row, "column": column, "basis": "real", "note": ""}
            | {"value": serial[row, source, column], "count": serial[row, source, "count"]}
            for row, source, column in product(rows, sources, columns)
        ],
    }
    layout = templates.table_layout("table_holdout", names() | {"config": config, "holdout": facts})
    assert all_as_read(holdout_table(layout, facts, compare=True)) == {
        (row, f"{source}_{column.removesuffix('_vix')}", "ours"): place
        for (row, source, column), place in serial.items()
    }
