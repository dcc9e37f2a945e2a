import pytest

from dhng.report.claims import claim_drifts

REFERENCE = """claim,published,value,basis,verdict,proxy
variance,0.29,0.283,real,holds,
ratio,significant,3.0,real,holds,
lags,insignificant,39.0,real,fails,
stars,all,,missing,,
"""


@pytest.mark.parametrize(
    ("old", "new", "lines"),
    [
        ("3.0,", "3.05,", []),
        ("39.0", "40.0", []),
        ("0.283", "0.287", ["claim variance was 0.283, is 0.287 (may move 0.002)"]),
        ("0.283", "", ["claim variance was 0.283, is nan (may move 0.002)"]),
        ("fails", "holds", ["claim lags had the verdict fails, and has holds"]),
        (",missing", "70,proxy", ["claim stars had the basis missing, and has proxy"]),
        ("stars", "other", ["claim stars is not in this run", "claim other is not in the reference"]),
    ],
)
def test_a_claim_that_leaves_the_reference_is_named(tmp_path, config, old, new, lines):
    (tmp_path / "was.csv").write_text(REFERENCE)
    (tmp_path / "is.csv").write_text(REFERENCE.replace(old, new))
    assert claim_drifts(tmp_path / "is.csv", tmp_path / "was.csv", config["scorecard"]) == lines
