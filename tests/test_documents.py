import gzip
import json
from datetime import date

import pytest

from dhng import documents
from dhng.documents import load_document, parse_value
from dhng.errors import DataWarning, InputError

TEXT = "sample:\n  end: 2021-06-30  # a comment\n  omega: 2e-6\nnames: [a, 'b c']\n"
CONTENT = {"sample": {"end": date(2021, 6, 30), "omega": 2e-6}, "names": ["a", "b c"]}
LAUGHS = "a0: &a0 [1, 1, 1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(9))
CHAIN = "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(30))


@pytest.fixture
def load(tmp_path):
    def write_and_load(content):
        (tmp_path / "c.yaml").write_bytes(content.encode() if isinstance(content, str) else content)
        return load_document(tmp_path / "c.yaml")

    return write_and_load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_any_encoding(encoding, pack, load):
    assert load(pack(TEXT.replace("\n", "\r\n").encode(encoding))) == CONTENT
    assert load(pack('{"a": [1e-5]}'.encode(encoding))) == {"a": [1e-5]}


@pytest.mark.filterwarnings("error")
def test_text_that_is_not_unicode_is_read_as_western_and_announced(load):
    assert load("a: 1  # 콜 풋".encode("cp949")) == {"a": 1}
    with pytest.warns(DataWarning, match="c.yaml: .*save it as UTF-8"):
        assert load("a: Zürich".encode("cp1252")) == {"a": "Zürich"}


def test_tabs_and_no_break_spaces_are_spaces(load):
    assert load(TEXT.replace("\n  ", "\n\t").replace(": ", ":\t").replace("  #", "\t#")) == CONTENT
    assert load(TEXT.replace(" ", "\xa0")) == CONTENT


def test_aliases_and_merges_within_the_limits(load):
    assert load("a: &a {x: 1, y: 2}\nb: {<<: *a, y: 3}\n")["b"] == {"x": 1, "y": 3}
    assert load("# nothing\n") == {}


def test_json_may_be_larger_than_yaml(load, monkeypatch):
    content = {"days": list(range(100_000))}
    assert load(json.dumps(content)) == content
    monkeypatch.setattr(documents, "MAX_GUNZIPPED_BYTES", 2**19)
    with pytest.raises(InputError, match="limit of 512 KiB"):
        load(gzip.compress(json.dumps(content).encode()))


REFUSALS = {
    "line 5: sample is given twice, first on line 1": TEXT + "sample: {}\n",
    "line 3: a.b is given twice": "a:\n  b: 1\n  'b': 2\n",
    "line 2: a is given twice": '{"a": 1,\n"a": 2}',
    "yaml: b is given twice": f'{{"a": "{"x" * 2**18}", "b": 1, "b": 2}}',
    "line 2: sample.end is 2021-06-31, which is not a possible date": TEXT.replace("30", "31"),
    "holds an impossible value": "a: 1" + "1" * 5000,
    "line 5: a4 passes the limit of 10,000 values": LAUGHS,
    "line 1: a is nested beyond the limit of 20": "a: " + "[" * 100,
    "line 19: a18 is nested beyond": CHAIN,
    "yaml: is nested beyond the limit": '{"a": ' + "[" * 100_000,
    "yaml: is nested beyond": '{"a": ' + "[" * 30 + "]" * 30 + "}",
    "line 1: a holds an alias to itself": "a: &a [*a]",
    "line 1: expected a mapping": "a: !!map 1",
    "line 2: b defines the anchor x a second time": "a: &x 1\nb: &x 2",
    "line 3: .*both tabs and spaces": "a:\n\tb: 1\n  c: 2",
    "line 1: a has the tag": "a: !!python/name:os.getcwd",
    "line 1: a has a list or a section as a key": "a: {{name}}",
    "line 1: .* single quotes": r'data: "C:\Users\me"',
    "line 2: is damaged or cut short": '{"a": 1,\n"b": [1, ',
    "more than the limit of 256 KiB": gzip.compress(b"#" * 2**22),
    "archive is damaged": gzip.compress(TEXT.encode())[:-9],
    "expected lines of the form": "date,close\n2020-01-02,1\n",
    "not a YAML or JSON text file": b"PK\x03\x04\x14\0\0\0\x08\0",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_a_refusal_is_one_line_with_the_place(message, load):
    with pytest.raises(InputError, match=message) as refusal:
        load(REFUSALS[message])
    assert "c.yaml" in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_values_from_the_command_line():
    assert [*map(parse_value, ["1e-3", "[1, 2]", "2021-06-31", "["])] == [0.001, [1, 2], "2021-06-31", "["]
