"""dhng reproduce: the whole workflow, from an installed package, in the current folder."""

import argparse
import json
import os
import sys
from pathlib import Path

import dhng


def project_folder() -> Path:
    """Where the workflow is: inside a wheel's package, or at the root of a checkout."""
    package = Path(dhng.__file__).parent
    return package / "project" if (package / "project").is_dir() else package.parent.parent


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Options for Snakemake go after --, as in: dhng reproduce -- --dry-run"
    parser.add_argument("rest", nargs="*", metavar="TARGET", help="such as table_3 (default: everything)")
    parser.add_argument("--data", metavar="DIR", help="the folder of raw files (default: data)")
    parser.add_argument("--results", metavar="DIR", help="where to write (default: results/run)")
    parser.add_argument("--config", metavar="FILE", help="settings that differ from the defaults, in YAML")
    parser.add_argument("--cores", default="all", metavar="N", help="default: all")
    parser.add_argument("--slurm", action="store_true", help="submit each job to SLURM")
    parser.add_argument("--print-config", action="store_true", help="print the default settings, and stop")


def command(arguments: argparse.Namespace) -> list[str]:
    project = project_folder()
    words = [
        sys.executable,
        "-m",
        "snakemake",
        *arguments.rest,
        "--snakefile",
        str(project / "workflow" / "Snakefile"),
    ]
    words += ["--workflow-profile", str(project / "profiles" / "default")]
    words += (
        ["--profile", str(project / "profiles" / "slurm")]
        if arguments.slurm
        else ["--cores", arguments.cores]
    )
    if arguments.config:
        words += ["--configfile", arguments.config]
    # Snakemake reads each value as YAML, so an unquoted folder could turn into a number or a list.
    folders = {name: getattr(arguments, name) for name in ("data", "results")}
    given = [f"{name}={json.dumps(path, ensure_ascii=False)}" for name, path in folders.items() if path]
    return words + (["--config", *given] if given else [])


def run(arguments: argparse.Namespace) -> None:
    if arguments.print_config:
        sys.stdout.write((project_folder() / "config" / "config.yaml").read_text(encoding="utf-8"))
        return
    if arguments.config:
        Path(arguments.config).stat()  # a missing file is told of in one line
    # Replacing this process lets signals and the exit code pass straight through.
    os.execv(sys.executable, command(arguments))
