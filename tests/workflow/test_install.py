"""Clean environments outside the checkout. The git test installs the last commit."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.workflow.runs import SMALL

pytestmark = pytest.mark.slow


def run(*words, cwd):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-4000:]
    return done.stdout


@pytest.mark.parametrize("version", ["3.11", "3.12"])
def test_a_wheel_and_a_git_url(project, tmp_path, version):
    python = shutil.which(f"python{version}")
    if not python or subprocess.run([python, "-V"], capture_output=True).returncode:
        pytest.skip(f"needs python{version} on the path")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", cwd=project)
    run(python, "-m", "venv", "an env", cwd=tmp_path)
    pip, dhng = (tmp_path / "an env" / "bin" / name for name in ("pip", "dhng"))
    (tmp_path / "options.csv").write_text("kind,spot,strike,days,rate,h,eta\ncall,100,108,63,0,1.2e-4,1.7\n")
    shutil.copy(project / "config" / "parameters" / "dhng_opt.yaml", tmp_path)
    wheel = next(tmp_path.glob("dist/*.whl"))
    for source, target, product in (
        (wheel, "all", "report.html"),
        (f"git+{project.as_uri()}", "table_1", "tables/table_1.tex"),
    ):
        run(pip, "install", source, cwd=tmp_path)
        assert "1.65649" in run(dhng, "price", "options.csv", "--params", "dhng_opt.yaml", cwd=tmp_path)
        (folder := tmp_path / target).mkdir()
        run(dhng, "reproduce", target, "--config", SMALL, cwd=folder)
        assert (folder / "results" / "run" / product).exists()
        run(pip, "uninstall", "--yes", "dhng", cwd=tmp_path)
