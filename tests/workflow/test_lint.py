import json
import subprocess
import sys

import pytest


@pytest.mark.slow  # `make lint` runs it
def test_snakemakes_linter_asks_for_nothing_but_an_environment_for_each_rule(project):
    """The Snakefile itself imports dhng, so every job runs in Snakemake's environment."""
    words = [sys.executable, "-m", "snakemake", "--lint", "json"]
    found = json.loads(subprocess.run(words, cwd=project, stdout=subprocess.PIPE).stdout)
    titles = {lint["title"] for places in found.values() for place in places for lint in place["lints"]}
    assert titles == {"Specify a conda environment or container for each rule."}
