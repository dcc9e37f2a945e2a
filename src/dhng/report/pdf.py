"""Compiling the report. The Snakefile imports this module, so it needs only the standard library."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from dhng.errors import InputError
from dhng.files import StrPath, atomic, write_text

# Files of the packages and fonts that the smallest TeX installations lack.
_NEEDED = (
    "booktabs.sty",
    "caption.sty",
    "float.sty",
    "longtable.sty",
    "bookmark.sty",
    "xcolor.sty",
    "lmodern.sty",
    "ptmr8t.tfm",
)
_INSTALL = "on Debian or Ubuntu, install texlive-latex-recommended, texlive-fonts-recommended and lmodern"
_MOST_PASSES = 5
_LONGEST_PASS = 120  # seconds; a mistake in a template can make TeX loop for ever
_FAULT = re.compile(
    r"^(! |Overfull \\[hv]box|Missing character|pdfTeX warning"
    r"|(LaTeX|Package \w+) Warning: .*(undefined|multiply defined|too large|Rerun))"
)


def why_no_pdf(pdflatex: str) -> str:
    """Say what keeps this machine from compiling the report, if anything does."""
    if (program := shutil.which(pdflatex)) is None:
        return f"{pdflatex} was not found ({_INSTALL})"
    if finder := shutil.which("kpsewhich", path=Path(program).parent):
        found = subprocess.run([finder, *_NEEDED], capture_output=True, text=True, check=False).stdout
        if absent := [name for name in _NEEDED if name not in found]:
            return f"this TeX installation lacks {', '.join(absent)} ({_INSTALL})"
    return ""


def faults(log: str) -> list[str]:
    """Find a LaTeX log's lines on errors, undefined references, overflows or lost characters."""
    return [line for line in log.splitlines() if _FAULT.match(line)]


def compile_pdf(source: StrPath, target: StrPath, log_file: StrPath, pdflatex: str) -> list[str]:
    """Compile until the references settle, and return the faults. The same source gives the same bytes."""
    if reason := why_no_pdf(pdflatex):
        raise InputError(f"{target} cannot be made: {reason}")
    tex = Path(source)
    program = Path(shutil.which(pdflatex) or pdflatex).absolute()
    environment = os.environ | {"max_print_line": "10000"}
    with tempfile.TemporaryDirectory() as scratch:
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        command = [str(program), *options, f"-output-directory={scratch}", tex.name]
        written = Path(scratch, tex.name).with_suffix(".log")
        for _ in range(_MOST_PASSES):
            try:
                done = subprocess.run(
                    command,
                    cwd=tex.parent,
                    env=environment,
                    capture_output=True,
                    check=False,
                    timeout=_LONGEST_PASS,
                )
            except subprocess.TimeoutExpired:
                raise InputError(f"{source}: {pdflatex} did not finish in {_LONGEST_PASS} s") from None
            output = written.read_bytes() if written.exists() else done.stdout + done.stderr
            log = output.decode(errors="replace")
            if done.returncode or not re.search("Warning: .*Rerun|Rerun to get", log):
                break
        write_text(log_file, log)
        if done.returncode:
            first = next((line for line in faults(log) if line.startswith("!")), "it gave no reason")
            raise InputError(f"{source}: {pdflatex} failed ({first}); see {log_file}")
        with atomic(target) as partial:
            shutil.copyfile(written.with_suffix(".pdf"), partial)
    return faults(log)
