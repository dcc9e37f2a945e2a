import math

import pytest

import dhng
from dhng.model.parameter_file import load_error_parameters
from dhng.model.published import PUBLISHED_NAMES


@pytest.mark.parametrize("name", PUBLISHED_NAMES)
def test_each_set_holds_the_numbers_of_table_3(paper, name):
    printed = paper[(paper["table"] == "3") & (paper["column"] == name)].set_index("row")["published"]
    p = dhng.published_parameters(name)
    ours = p.to_dict() | dhng.published_errors(name) | {"alpha_1e6": 1e6 * p.alpha}
    rows = {"lambda", "beta", "alpha_1e6", "gamma", "zeta", "phi", "sigma", "sigma_e", "rho"}
    if not p.sigma:
        ours["eta"], rows = math.exp(p.zeta), rows | {"eta"}
    for row in rows & set(printed.index):
        assert ours[row] == pytest.approx(float(printed[row]), rel=1e-6), row


def test_a_set_is_found_under_the_papers_label_and_a_wrong_name_lists_the_right_ones():
    assert dhng.published_parameters("DHNG[Opt]") == dhng.published_parameters("dhng_opt")
    with pytest.raises(dhng.InputError, match="choose from chng_vix, chng_opt, dhng_vix, dhng_opt"):
        dhng.published_parameters("dhng")


def test_a_name_serves_for_a_parameter_file_unless_a_file_has_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert dhng.load_parameters("chng_vix") == dhng.published_parameters("chng_vix")
    assert load_error_parameters("chng_opt") == (0.229, 0.822)
    (tmp_path / "chng_vix").write_text("{lambda: 1, omega: 0, beta: 0.5, alpha: 1e-6, gamma: 9}")
    assert dhng.load_parameters("chng_vix").gamma == 9
    with pytest.raises(dhng.InputError, match="no such file, nor one of the published sets chng_vix"):
        dhng.load_parameters("dhng_op")
