"""The ways in. The slow tests need a package index, and those that use git install the last commit."""

import os
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from tests.workflow.runs import SMALL

PYTHONS = ["3.11", "3.12", "3.13"]
# As uv names them.
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
UV = (sys.executable, "-m", "uv")
# Snakemake needs it. It has no wheel, but is plain Python, so pip builds one without a compiler.
WHEELS_ONLY = ("--only-binary", ":all:", "--no-binary", "connection-pool")


def run(*words, cwd, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment | variables, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout


def pins(project):
    lines = (project / "envs" / "requirements.txt").read_text().splitlines()
    return [Requirement(line.rstrip("\\ ")) for line in lines if not line.startswith(" ")]


def test_the_pins_meet_the_packages_requirements_and_all_name_the_same_pythons(project):
    package = tomllib.loads((project / "pyproject.toml").read_text())["project"]
    extras = package["optional-dependencies"]
    versions = {pin.name: str(pin.specifier)[2:] for pin in pins(project) if applies(pin)}
    for need in filter(applies, map(Requirement, package["dependencies"] + extras["dev"] + extras["wrds"])):
        assert versions.get(canonicalize_name(need.name), "absent") in need.specifier, f"{need}: `make pins`"
    library = SpecifierSet(package["requires-python"]).filter(f"3.{minor}" for minor in range(20))
    snakemake = next(need for need in map(Requirement, package["dependencies"]) if need.name == "snakemake")
    workflow = [version for version in library if snakemake.marker.evaluate({"python_version": version})]
    jobs = yaml.safe_load((project / ".github" / "workflows" / "ci.yml").read_text())["jobs"]
    installed = runpy.run_path(str(project / "envs" / "install.py"))["VERSIONS"]
    assert workflow == list(installed) == jobs["linux"]["strategy"]["matrix"]["python"] == PYTHONS


def applies(requirement):
    return not requirement.marker or requirement.marker.evaluate()


@pytest.mark.skipif(os.name != "posix", reason="stands shell scripts in for Pythons")
def test_another_python_gives_way_to_a_supported_one_or_gets_a_plain_message(project, tmp_path, monkeypatch):
    def python(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
        return str(tmp_path / name)

    choose = runpy.run_path(str(project / "envs" / "install.py"))["supported_python"]
    assert choose() == [sys.executable]
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "executable", python("python3", "echo 3.14"))
    python("python3.13", "exit 127")  # as pyenv's stand-in for a version that is not active
    with pytest.raises(SystemExit, match=r"this is Python 3\.14, and dhng needs 3\.11 to 3\.13"):
        choose()
    python("python3.12", "echo 3.12")
    assert choose() == ["python3.12"]


def test_a_long_step_of_the_install_shows_progress_and_a_failure_its_output(project, capfd):
    run_step = runpy.run_path(str(project / "envs" / "install.py"))["run_step"]
    run_step.__globals__["PROGRESS_SECONDS"] = 0.05
    script = "import sys, time; print('Collecting numba', flush=True); time.sleep(0.5); sys.exit('no wheel')"
    with pytest.raises(SystemExit, match="the installation failed"):
        run_step("installing", [sys.executable, "-c", script])
    said = capfd.readouterr()
    assert "s  Collecting numba" in said.out
    assert "no wheel" in said.err


def test_the_catalogues_rules_for_a_standard_workflow(project):
    assert all(
        word in (project / "README.md").read_text("utf-8").lower() for word in ("snakemake", "workflow")
    )
    assert all((project / name).is_file() for name in ("workflow/Snakefile", "config/README.md"))
    usage = yaml.safe_load((project / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    has_environments = any("conda:" in path.read_text() for path in project.glob("workflow/rules/*.smk"))
    assert usage["software-stack-deployment"]["conda"] == has_environments


@pytest.mark.slow
@pytest.mark.parametrize("version", PYTHONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_every_pin_has_a_wheel(project, tmp_path, platform, version):
    target = ("--python-platform", platform, "--python-version", version, "--target", tmp_path)
    pinned = ("--require-hashes", "-r", project / "envs" / "requirements.txt")
    command = (*UV, "pip", "install", "--dry-run", *pinned, *target, *WHEELS_ONLY)
    run(*command, cwd=tmp_path, MACOSX_DEPLOYMENT_TARGET="13.0")


@pytest.mark.slow
@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the lowest versions are those for Python 3.11")
def test_the_lowest_versions_that_the_package_allows(project, tmp_path):
    """The tests' own tools stay at their pins."""
    run(*UV, "venv", "--python", sys.executable, "lowest", cwd=tmp_path)
    python = tmp_path / "lowest" / "bin" / "python"
    tools = ("pytest", "pytest-xdist", "hypothesis", "psutil", "mypy")
    tools += ("py-lets-be-rational", "quantlib", "openpyxl")  # which check results, or invent files
    wanted = ["--editable", f"{project}[wrds]", *(str(pin) for pin in pins(project) if pin.name in tools)]
    run(*UV, "pip", "install", "--python", python, "--resolution", "lowest-direct", *wanted, cwd=tmp_path)
    run(python, "-m", "pytest", "--numprocesses", "auto", cwd=project)


@pytest.mark.slow
@pytest.mark.parametrize("version", PYTHONS)
def test_a_wheel_and_a_git_url(project, tmp_path, version):
    python = shutil.which(f"python{version}")
    if not python or subprocess.run([python, "-V"], capture_output=True).returncode:
        pytest.skip(f"needs python{version} on the path")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", cwd=project)
    run(python, "-m", "venv", "an env", cwd=tmp_path)
    pip, dhng = (tmp_path / "an env" / "bin" / name for name in ("pip", "dhng"))
    (tmp_path / "options.csv").write_text("kind,spot,strike,days,rate,h,eta\ncall,100,108,63,0,1.2e-4,1.7\n")
    wheel = next(tmp_path.glob("dist/*.whl"))
    for source, target, product in (
        (wheel, "all", "report.html"),
        (f"git+{project.as_uri()}", "table_1", "tables/table_1.tex"),
    ):
        run(pip, "install", source, cwd=tmp_path)
        assert "1.65649" in run(
            dhng, "price", "options.csv", "--params", "dhng_opt", "--method", "dhng", cwd=tmp_path
        )
        (folder := tmp_path / target).mkdir()
        run(dhng, "reproduce", target, "--config", SMALL, cwd=folder)
        assert (folder / "results" / "run" / product).exists()
        # The package's own config is found, and so the run asks for that market's files.
        with pytest.raises(AssertionError, match="data has no files of SSE 50 ETF"):
            run(dhng, "reproduce", "--config", "config/markets/sse50etf.yaml", cwd=folder)
        run(pip, "uninstall", "--yes", "dhng", cwd=tmp_path)
