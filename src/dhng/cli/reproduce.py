"""dhng reproduce: the whole workflow, from an installed package, in the current folder."""

import argparse
import hashlib
import importlib.util
import json
import os
import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any

import dhng
from dhng.documents import load_document
from dhng.errors import InputError
from dhng.files import write_text


def project_folder() -> Path:
    """Return the folder of the workflow: inside a wheel's package, or the root of a checkout."""
    package = Path(dhng.__file__).parent
    return package / "project" if (package / "project").is_dir() else package.parent.parent


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Options for Snakemake go after --, as in: dhng reproduce -- --dry-run"
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="such as table_3 (default: everything)")
    parser.add_argument("--data", metavar="DIR", help="the folder of raw files (default: data)")
    parser.add_argument("--results", metavar="DIR", help="where to write (default: results/run)")
    parser.add_argument(
        "--holdout",
        action="append",
        default=[],
        metavar="PATH",
        help="a file or folder of option quotes that are priced, and that no fit sees (repeatable)",
    )
    parser.add_argument(
        "--config",
        metavar="FILE",
        help="settings that differ from the defaults, in YAML: your own, or a file that comes with dhng, "
        "such as config/markets/sse50etf.yaml",
    )
    parser.add_argument("--cores", default="all", metavar="N", help="default: all")
    parser.add_argument("--slurm", action="store_true", help="submit each job to SLURM")
    parser.add_argument("--print-config", action="store_true", help="print the default settings, and stop")


def snakemake_arguments(arguments: argparse.Namespace) -> list[str]:
    project = project_folder()
    if arguments.slurm:
        words = ["--profile", str(project / "profiles" / "slurm")]
    else:
        words = ["--cores", arguments.cores]
    words += ["--workflow-profile", str(project / "profiles" / "default")]
    words += ["--snakefile", str(project / "workflow" / "Snakefile")]
    words += [*arguments.targets, *arguments.passed_on]
    if settings := _settings(arguments):
        # Snakemake reads UTF-8 only, and takes a folder named on its command line for YAML. The copy must
        # outlast this command's start, as each job on a cluster reads it again.
        text = json.dumps(settings, default=str, indent=1)
        copy = Path(".snakemake", "settings", f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json")
        write_text(copy, text)
        # A second --configfile would replace one that was passed on, so join that.
        own = [place for place, word in enumerate(words) if word in ("--configfile", "--configfiles")]
        if own:
            words.insert(own[-1] + 1, str(copy))
        else:
            words += ["--configfile", str(copy)]
    return words


def read_config(name: str | None) -> dict[str, Any]:
    """Read the file that --config names: the user's own, or else one that comes with dhng."""
    if not name:
        return {}
    shipped = project_folder() / name
    return load_document(shipped if shipped.exists() and not Path(name).exists() else name)


def _settings(arguments: argparse.Namespace) -> dict[str, object]:
    settings = read_config(arguments.config)
    if arguments.data:
        settings["data"] = arguments.data
    if arguments.results:
        settings["results"] = arguments.results
    if arguments.holdout:
        settings["holdout"] = {"files": arguments.holdout}
    return settings


def _find_cache() -> None:
    """Snakemake needs a cache, so without a home that can be written, keep it in the current folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    try:
        if sys.platform == "linux":
            cache.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=cache).close()
    except OSError:
        own_cache = str(Path(".snakemake", "cache").absolute())
        os.environ["XDG_CACHE_HOME"] = own_cache
        os.environ["MPLCONFIGDIR"] = own_cache


def _require_snakemake() -> None:
    if importlib.util.find_spec("snakemake") is None:
        version = ".".join(map(str, sys.version_info[:2]))
        raise InputError(
            f"the workflow needs Snakemake, which is not installed in this Python {version}. Snakemake runs "
            "on Python 3.11 to 3.13, so install dhng there to reproduce the paper. The library and the other "
            "commands work without it"
        )


def run(arguments: argparse.Namespace) -> None:
    if arguments.print_config:
        sys.stdout.write((project_folder() / "config" / "config.yaml").read_text(encoding="utf-8"))
        return
    _require_snakemake()
    _find_cache()
    # In this process, so that on every system Snakemake gets the signals and gives the exit code.
    sys.argv[1:] = snakemake_arguments(arguments)
    runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
