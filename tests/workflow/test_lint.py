import re
import sys

import pytest

from tests.workflow.runs import run


@pytest.mark.slow  # `make lint` runs it
def test_snakemakes_linter_asks_for_nothing_but_an_environment_for_each_rule(project):
    """The Snakefile itself imports dhng, so every job runs in Snakemake's environment."""
    said = run([sys.executable, "-m", "snakemake", "--lint"], project, succeeds=False)
    titles = set(re.findall(r"^ +\* (.+):$", said, re.M))
    assert titles == {"Specify a conda environment or container for each rule."}
