"""Running the workflow as a user does, in a folder of the test's own."""

import hashlib
import re
import subprocess
import sys
from pathlib import Path

import yaml

SMALL = Path(__file__).parent / "small.yaml"
RESULTS = "my results"


def command(*words, cores=2, config=SMALL, data=None):
    options = ["--cores", str(cores), "--config", str(config), "--results", RESULTS]
    if data:
        options += ["--data", str(data)]
    return [sys.executable, "-m", "dhng", "reproduce", *options, "--", *words]


def config_with(folder, **sections):
    """Write the small config with some keys of its sections changed, and give its path."""
    settings = yaml.safe_load(SMALL.read_bytes())
    for name, values in sections.items():
        settings[name] = settings.get(name, {}) | values
    path = folder / "changed.yaml"
    path.write_text(yaml.safe_dump(settings))
    return path


def run(words, folder, succeeds=True, env=None, timeout=900):
    """Run a command in a folder, and return all that it printed."""
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run(words, cwd=folder, env=env, timeout=timeout, **output)
    assert (done.returncode == 0) == succeeds, done.stdout[-4000:]
    return done.stdout


def reproduce(folder, *words, succeeds=True, env=None, **options):
    return run(command(*words, **options), folder, succeeds, env)


def planned(folder, *words, **options):
    """The rules that would run, and how many jobs of each."""
    said = reproduce(folder, "--dry-run", *words, **options)
    stats = said.partition("Job stats:")[2].partition("\ntotal")[0]
    return {name: int(count) for name, count in re.findall(r"^(\w+) +(\d+)$", stats, re.M) if name != "all"}


def digests(folder):
    """Of every file but the logs and Snakemake's marks."""
    files = (
        path for path in folder.rglob("*") if path.is_file() and "logs" not in path.relative_to(folder).parts
    )
    return {
        str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in files
        if path.name not in (".lock", ".snakemake_timestamp")
    }
