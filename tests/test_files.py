import io
import sys

import numpy as np
import pandas as pd
import pytest

from dhng.files import print_frame, read_frame, write_frame

FORMULAS = ["=1+1", "@x", "+A1", "-2+3", " =1", "\t=1", "-1-cmd|' /C calc'!A0", "'=quoted", "\uff1d1"]
HARMLESS = ["-0.5", "+1", "-1e-05", "-2,5", "-3%", "-", "a=b", "'tis", "'-1", "Тази", "期权"]


@pytest.mark.parametrize("dtype", [object, "str", "category"])
def test_only_formulas_are_guarded_and_all_text_comes_back(dtype, tmp_path):
    texts = FORMULAS + HARMLESS
    frame = pd.DataFrame({"=SUM(A1)": pd.Series(texts, dtype=dtype), "x": -0.5})
    write_frame(tmp_path / "a.csv", frame)
    assert frame["=SUM(A1)"].tolist() == texts
    written = pd.read_csv(tmp_path / "a.csv", dtype=str)
    assert written["'=SUM(A1)"].tolist() == [f"'{text}" for text in FORMULAS] + HARMLESS
    assert set(written["x"]) == {"-0.5"}
    assert read_frame(tmp_path / "a.csv")["=SUM(A1)"].tolist() == texts


def test_printing_keeps_characters_that_the_console_lacks(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="")
    monkeypatch.setattr(sys, "stdout", console)
    print_frame(pd.DataFrame([["期权", "a\r=1", -1.0], [None, "=1", np.nan]], columns=["a", "a", "b"]))
    console.flush()
    assert console.buffer.getvalue().decode() == 'a,a,b\n期权,"a\n=1",-1.0\n,\'=1,\n'
