import pandas as pd
import pytest

from dhng.report.differences import explain, load_known
from dhng.report.figures.scorecard import draw
from dhng.report.scorecard import COLUMNS, KEY, read_numbers, score, tally


@pytest.fixture
def grade(paper, make_cells):
    return lambda changes=None: score(paper, make_cells(changes))


def test_the_published_numbers_match_themselves(grade):
    card = grade()
    assert list(card) == COLUMNS
    assert tally(card)["match"] == 1326


def test_our_copy_of_the_published_numbers_is_the_original(paper, shared_data):
    if not (original := shared_data.parent / "paper" / "published.csv").exists():
        pytest.skip("needs the original file of published numbers")
    pd.testing.assert_frame_equal(paper, read_numbers(original))


@pytest.mark.parametrize(
    ("key", "match", "close", "differs"),
    [
        ("3/lambda/dhng_vix", 3.398 + 1.28, 3.398 - 1.29, 3.398 + 2.57),
        ("3/lambda/chng_opt", 2.828 + 0.97, 2.828 - 0.98, 2.828 + 1.96),  # its printed error is 0.022
        ("3/lambda_se/chng_vix", 0.82, 0.84, 1.0),
        ("3/loglik_r/chng_vix", 26326.4, 26326.6, 26313),
        ("4/vix/chng_vix", 17.66, 17.68, 18.4),
        ("2/vix/mean", 19.67, 19.69, 20.5),
        ("1/me/low_chng", -7.83, -7.84, -7.5),
    ],
)
def test_one_rule_for_each_kind(grade, key, match, close, differs):
    cards = (grade({key: {"value": value}}).set_index(KEY) for value in (match, close, differs))
    assert [card.loc[tuple(key.split("/")), "status"] for card in cards] == ["match", "close", "differs"]


def test_only_real_and_model_numbers_are_graded(grade):
    card = grade(
        {"4/*/*": {"basis": "simulated"}, "6/*/*": {"basis": "proxy"}, "5/*/*": {"value": float("nan")}}
    )
    counts = tally(card)
    assert (counts["simulated"], counts["proxy"], counts["absent"]) == (80, 154, 80)
    assert counts["match"] == counts["graded"] == 1326 - 314


def test_a_count_over_other_days_has_no_published_number_beside_it(grade):
    card = grade({"2/all/count": {"value": 336, "basis": "proxy", "comparable": "False"}})
    assert card.loc[card["published"] == "", [*KEY, "value"]].to_numpy().tolist() == [
        ["2", "all", "count", 336]
    ]


def test_a_real_result_on_other_days_is_ungraded_but_no_proxy(grade):
    card = grade({"5/*/*": {"comparable": "False"}})
    later = card[card["table"] == "5"]
    assert set(later["basis"]) == {"real"}
    assert set(later["published"]) == set(later["status"]) == {""}
    assert (tally(card)["other_days"], tally(card)["proxy"]) == (80, 0)


def test_the_figure_draws_each_graded_number_under_its_grade(grade):
    card = grade(
        {"2/vix/mean": {"value": 19.69}, "4/vix/chng_vix": {"value": 30}, "5/*/*": {"basis": "proxy"}}
    )
    levels, gaps = draw(card).axes
    points = {found.get_label(): found.get_offsets().tolist() for found in levels.collections}
    assert list(points) == ["match (1244)", "close (1)", "differs (1)"]
    assert points["close (1)"] == [[19.48, 19.69]]
    assert points["differs (1)"] == [[17.49, 30]]
    assert gaps.collections[2].get_offsets()[0, 0] == pytest.approx((30 - 17.49) / (0.1749 + 0.005))


def test_another_market_keeps_every_key_without_a_published_value_or_grade(paper, make_cells):
    card = score(paper, make_cells(), same_market=False)
    assert card[KEY].equals(paper[KEY])
    assert set(card["published"]) == set(card["status"]) == {""}
    assert tally(card)["graded"] == 0


def test_every_difference_in_the_reference_has_a_reason_and_every_reason_a_difference(project):
    card = read_numbers(project / "results" / "reference" / "scorecard.csv")
    known = load_known(project / "config" / "known_differences.yaml", card)
    explained, rest = explain(card, known)
    assert rest.empty
    assert [entry for entry, _ in explained] == known
