"""What a job asks of a cluster covers what it uses, with the two Snakemake processes around it."""

import os
import re
import sys

import pytest
import yaml

from tests.workflow.runs import SMALL, reproduce

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# Python runs a module of this name at its start. A job's script has the name `snakemake`.
RECORDER = """
import atexit, pathlib, re, sys

@atexit.register
def record():
    rule = getattr(getattr(sys.modules["__main__"], "snakemake", None), "rule", "snakemake")
    kilobytes = re.search("VmHWM:(.*)kB", pathlib.Path("/proc/self/status").read_text())[1]
    with open(pathlib.Path(__file__).with_name("peaks"), "a") as peaks:
        print(rule, int(kilobytes) // 1024, file=peaks)
"""


def peaks_of(folder, *targets, **options):
    """The most megabytes that each rule's jobs held, and those of Snakemake itself."""
    (folder / "sitecustomize.py").write_text(RECORDER)
    reproduce(folder, *targets, env=os.environ | {"PYTHONPATH": str(folder)}, **options)
    peaks = {}
    for rule, megabytes in map(str.split, (folder / "peaks").read_text().splitlines()):
        peaks[rule] = max(peaks.get(rule, 0), int(megabytes))
    return peaks


def assert_covered(project, peaks):
    profile = yaml.safe_load((project / "profiles" / "slurm" / "config.yaml").read_bytes())
    rules = "".join(path.read_text(encoding="utf-8") for path in project.glob("workflow/rules/*.smk"))
    requests = {}
    for name, body in re.findall(r"^(?:rule|checkpoint) (\w+):\n((?: .*\n)+)", rules, re.M):
        if own := re.search(r"mem_mb=(\d+)", body):
            requests[name] = int(own[1])
    around = 2 * peaks.pop("snakemake")
    default = profile["default-resources"]["mem_mb"]
    assert {rule: peak for rule, peak in peaks.items() if peak + around > requests.get(rule, default)} == {}


def test_the_jobs_that_read_the_public_data(project, shared_data, tmp_path):
    peaks = peaks_of(tmp_path, "data", config=SMALL, data=shared_data / "public")
    assert {"market", "options", "predictors", "manifest"} <= peaks.keys()
    assert_covered(project, peaks)


@pytest.mark.slow
@pytest.mark.parametrize("has_data", [False, True])
def test_every_job_of_a_whole_run(project, shared_data, tmp_path, has_data):
    config = tmp_path / "whole.yaml"
    held_out = [str(shared_data / name) for name in ("spx-surfaces", "spx-chains-2019") if has_data]
    config.write_text(yaml.safe_dump({"holdout": {"files": held_out}}))
    peaks = peaks_of(tmp_path, config=config, data=shared_data / "public" if has_data else None)
    assert len(peaks) > 30
    assert_covered(project, peaks)
