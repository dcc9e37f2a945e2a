import numpy as np
import pytest

import dhng
from dhng.study.beyond.term_structure import term_structure_errors


def test_an_index_that_the_model_made_has_no_error(vix_fits):
    fit = vix_fits["dhng_vix_full"]
    terms = fit.days[[]].assign(
        vix3m=1.1 * dhng.model_vix(fit.fit.parameters, fit.days["h"], fit.days["eta"], 63)
    )
    found = term_structure_errors([fit], fit.days["vix"], terms, {"vix3m": 63, "vix6m": 126})
    assert found.frame.loc[0, ["rmse", "bias", "correlation"]].tolist() == pytest.approx(
        [100 * np.log(1.1)] * 2 + [1]
    )
    assert "VIX6M" in found.facts["note"]
