import pytest

from dhng import InputError, Parameters, load_parameters, published_parameters
from dhng.model.parameter_file import load_error_parameters

CLEAN = "lambda: 3\nomega: 2e-6\nbeta: 0.57\nalpha: 5.8e-6\ngamma: 250\nzeta: 0.1\nphi: 0.99\nsigma: 0.04\n"
EXPECTED = Parameters(3, 2e-6, 0.57, 5.8e-6, 250, 0.1, 0.99, 0.04)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text", [CLEAN, "# für später\r\n" + CLEAN.replace("\n", "\r\n"), CLEAN.replace(" ", "\t")]
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "p.yaml").write_bytes(text.encode(encoding))
    assert load_parameters(tmp_path / "p.yaml") == EXPECTED


def test_lists_give_an_arma(tmp_path):
    (tmp_path / "p.yaml").write_text(CLEAN.replace("0.99", "[1.2, -0.3]") + "theta: 0.5\n")
    found = load_parameters(tmp_path / "p.yaml")
    assert (found.phi, found.theta) == ((1.2, -0.3), (0.5,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("gamma", "gama"), "unknown key 'gama'; did you mean 'gamma'"),
        (CLEAN.replace("sigma: 0.04\n", ""), "no value for sigma"),
        (CLEAN.replace("0.57", "0,57"), "beta must be a number"),
        (CLEAN.replace("0.57", "0.9"), "stationary only below 1"),
        (CLEAN.replace("0.99", "1.01"), "non-stationary"),
        (CLEAN.replace("2e-6", "-2e-6"), "omega must not be negative"),
        (CLEAN.replace("250", ".nan"), "gamma must be finite"),
        (CLEAN + "beta: 0.5\n", "line 9: beta is given twice"),
        (CLEAN + "format_version: 2\n", "format version 2"),
        (CLEAN + 'format_version: "1\\nx"\n', r"format version .1\\nx., but"),
        ("lambda: [3\n", "line 2"),
        ("", "expected lines"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "p.yaml").write_text(text)
    with pytest.raises(InputError, match=f"p.yaml.*{message}"):
        load_parameters(tmp_path / "p.yaml")


def test_a_parameter_file_of_the_first_release_opens_whole(tmp_path):
    path = tmp_path / "chng.yaml"
    path.write_text(
        "format_version: 1\nlambda: 2.828\nomega: 0.0  # not published\nbeta: 0.713\nalpha: 2.495e-6\n"
        "gamma: 327.49\nzeta: 0.224742\nsigma_e: 0.229\nrho: 0.822\n"
    )
    assert load_parameters(path) == published_parameters("chng_opt")
    assert load_error_parameters(path) == (0.229, 0.822)
