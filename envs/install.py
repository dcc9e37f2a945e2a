"""Build an environment with dhng and its pinned packages: python envs/install.py [FOLDER]

It needs nothing but Python, and an old one must get as far as the message about its version.
"""

import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
VERSIONS = ("3.11", "3.12", "3.13")
PROGRESS_SECONDS = 15
# The pins have no wheels for PyPy, for 32 bits, or for builds without the global lock.
_DESCRIBE = """
import platform, sys, sysconfig
kind = platform.python_implementation() + ("t" if sysconfig.get_config_var("Py_GIL_DISABLED") else "")
print("%d.%d" % sys.version_info[:2] + ("" if kind == "CPython" else " (%s)" % kind)
      + ("" if sys.maxsize > 2**32 else " (32 bits)"))
"""


def version_of(python):
    if not shutil.which(python[0]):
        return None
    done = subprocess.run([*python, "-c", _DESCRIBE], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    return done.stdout.decode().strip()


def supported_python():
    """The command of this Python if it will do, and else of another on the path."""
    own = version_of([sys.executable])
    if own in VERSIONS:
        return [sys.executable]
    for version in reversed(VERSIONS):
        python = ["py", f"-{version}"] if os.name == "nt" else [f"python{version}"]
        if version_of(python) == version:
            print(f"dhng: Python {own} is not supported, so {' '.join(python)} is used", flush=True)
            return python
    sys.exit(
        f"dhng: error: this is Python {own}, and dhng needs {VERSIONS[0]} to {VERSIONS[-1]}. Install one of "
        "those and try again, or use conda; see docs/install.md"
    )


def run_step(title, command):
    """Run a command, with a line of progress now and then. All its output shows only after a failure."""
    print(f"dhng: {title}", flush=True)
    began = time.monotonic()
    lines = [b""]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        reader = threading.Thread(target=lambda: [lines.append(line) for line in process.stdout], daemon=True)
        reader.start()
        reader.join(PROGRESS_SECONDS)
        while reader.is_alive():
            latest = lines[-1].decode("ascii", "ignore").strip()[:70]
            print(f"dhng:   {time.monotonic() - began:.0f} s  {latest}", flush=True)
            reader.join(PROGRESS_SECONDS)
    if process.returncode:
        sys.stderr.buffer.write(b"".join(lines))
        sys.exit("dhng: error: the installation failed as shown above; see docs/install.md")


def install(folder):
    python = supported_python()
    inside = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pip = [str(inside), "-u", "-m", "pip", "install", "--disable-pip-version-check"]
    pins = ["--require-hashes", "-r", str(PROJECT / "envs" / "requirements.txt")]
    run_step(f"1 of 3: making the environment {folder}", [*python, "-m", "venv", str(folder)])
    run_step("2 of 3: installing the pinned packages, which takes some minutes", pip + pins)
    run_step(
        "3 of 3: installing dhng", [*pip, "--no-deps", "--no-build-isolation", "--editable", str(PROJECT)]
    )


if __name__ == "__main__":
    install(Path(sys.argv[1] if len(sys.argv) > 1 else ".venv"))
