import pickle

import numpy as np
import pandas as pd
import pytest

import dhng
from dhng.model.state import state_on


def test_a_state_is_a_mapping_that_pricing_functions_take(published):
    state = dhng.State(1e-4, 1.2, date=pd.Timestamp("2020-01-02"), rmse=3.0)
    assert state == {"h": 1e-4, "eta": 1.2, "memory": None}
    assert dhng.model_vix(published, **state) == dhng.model_vix(published, 1e-4, 1.2)
    assert (state | {"eta": 2.0})["eta"] == 2.0
    assert ({"eta": 2.0} | state)["eta"] == 1.2
    assert repr(pickle.loads(pickle.dumps(state))) == "State(h=0.0001, eta=1.2, date=2020-01-02, rmse=3.000)"
    with pytest.raises(KeyError):
        state["date"]


def test_a_days_state_has_an_armas_memory():
    days = pd.DataFrame({"h": [1e-4, 2e-4], "eta": [1.0, 1.1]}, pd.date_range("2020-01-01", periods=2))
    assert state_on(days, days.index[0]).memory is None
    state = state_on(days.assign(memory_1=[0.1, 0.2], memory_2=[0.3, 0.4]), days.index[1])
    assert (state.h, state.eta, state.date) == (2e-4, 1.1, days.index[1])
    np.testing.assert_array_equal(state.memory, [0.2, 0.4])
