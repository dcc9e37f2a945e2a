import numpy as np
import pytest

from dhng.io.formats import text
from dhng.io.formats.opening import open_table
from dhng.settings.config import Config
from tests.io.formats.dialects import write_known


def check_read_back(known, path):
    path.write_bytes(known.content)
    encoding = known.dialect["encoding"]
    config = Config(reading={"encoding": encoding if encoding in ("cp1251", "gbk") else "auto"})
    block = open_table(path, config).read()
    for name, values in known.columns.items():
        if name == "date":
            assert block.dates(name).tolist() == values
        elif name == "note":
            assert block.written(name) == values
        else:
            np.testing.assert_array_equal(block.numbers(name), np.array(values, float))


@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in range(0, 300, 100)], ids=str)
def test_a_table_in_any_dialect_is_read_back(seeds, tmp_path, monkeypatch):
    for seed in seeds:
        # By Python or by Arrow, and whole or cut into blocks at any byte.
        monkeypatch.setattr(text, "_SMALL_BYTES", (2**16, 1)[seed % 2])
        monkeypatch.setattr(text, "BLOCK_BYTES", (2**20, 2**20, 101)[seed % 3])
        known = write_known(seed)
        try:
            check_read_back(known, tmp_path / str(seed))
        except Exception as error:
            error.add_note(f"seed {seed}: {known.dialect}")
            raise
