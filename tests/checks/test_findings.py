import pickle
import warnings

import pandas as pd
import pytest

from dhng.checks.findings import collect_findings, keep_going, notify
from dhng.errors import DataWarning, Finding, InputError, Remedy, warn

DAYS = pd.bdate_range("2020-03-02", periods=5)
TRUST = Remedy("if it is right, say", {"market.trust": ["2020-03-02"]})


@pytest.mark.parametrize(
    ("entry_point", "spelled"),
    [
        ("python", "trust='2020-03-02'"),
        ("flag", "--trust 2020-03-02"),
        ("folder", 'market.trust: ["2020-03-02"] (--trust 2020-03-02)'),
    ],
)
def test_a_finding_is_worded_for_the_way_the_data_came_in(entry_point, spelled):
    finding = Finding("jump", "a{0}.csv", "jumps on {days}", TRUST, DAYS, [7], entry_point=entry_point)
    days = "2020-03-02, 2020-03-03, 2020-03-04 and 2 more"
    assert str(finding) == f"a{{0}}.csv, line 7: jumps on {days}; if it is right, say {spelled}"


def test_a_remedy_gives_its_first_choice_as_config():
    first = {"market.files.vix": "v.csv", "market.columns.vix.value": "Close", "percent": True}
    assert Remedy("say", first, {"market.ignore": ["v.csv"]}).config() == {
        "market": {"files": {"vix": "v.csv"}, "columns": {"vix": {"value": "Close"}}}
    }


def test_errors_and_warnings_carry_their_finding_even_between_processes():
    finding = Finding("jump", "a.csv", "jumps", TRUST, DAYS)
    error = pickle.loads(pickle.dumps(InputError(finding)))
    assert (error.finding, error.args) == (finding, (str(finding),))
    with pytest.warns(DataWarning) as caught:
        notify(finding)
    assert caught[0].message.finding == finding


def test_findings_are_collected_all_at_once_or_raised_one_by_one():
    def check():
        for name in "aab":
            with keep_going():
                raise InputError(Finding("jump", name, "jumps"))
        notify(Finding("frozen", "c", "stands still"))
        raise InputError("the last")

    with collect_findings() as found:
        check()
    assert [str(error) for error in found.errors] == ["a: jumps", "b: jumps", "the last"]
    assert [warning.code for warning in found.warnings] == ["frozen"]
    with pytest.raises(InputError, match="a: jumps"):
        check()


def test_a_warning_is_said_once_though_libraries_reset_pythons_memory_of_it():
    for _ in range(2):
        with warnings.catch_warnings(record=True, action="default") as caught:
            for text in "aaba":
                warn(DataWarning(text))
                warnings.filterwarnings("ignore", message=f"a library's own, after {text}")
        assert [str(each.message) for each in caught] == ["a", "b"]
        assert caught[0].filename == __file__


def test_a_warning_that_was_ignored_or_raised_has_not_been_said():
    with warnings.catch_warnings(action="ignore"):
        warn(DataWarning("a"))
        warnings.simplefilter("error")
        for _ in range(2):
            with pytest.raises(DataWarning):
                warn(DataWarning("a"))
