import ast
import graphlib
import os
import re
import subprocess
import sys

import dhng

LAYERS = [
    "model",
    "pricing",
    "settings",
    "checks",
    "io",
    "panel",
    "estimation",
    "pseudo",
    "study",
    "workflow",
    "report",
    "cli",
]
# Each comment names the mistake that a type checker must find on its line.
USERS_SCRIPT = """\
from typing import assert_type
import dhng
from dhng import *

data = dhng.simulated_data().market
result = assert_type(dhng.fit(data.returns, data.vix, ar_order=2), Fit)
assert_type(result.update(data.returns).aic, float)
assert_type(result.summary().as_latex(), str)
assert_type(result.pricer().price("call", 100, 105, 63, 0.02, h=1e-4, eta=1.1), float)
assert_type(dhng.moments(published_parameters("dhng_opt"), 21, 1e-4, 1.1), Moments)
dhng.fitt  # attr-defined
dhng.fit(data.returns, ar_ordre=2)  # call-arg
result.forecast("month")  # arg-type
dhng.model_vix("dhng_opt", 1e-4, 1.1)  # arg-type
"""


def test_importing_dhng_loads_no_compiler():
    check = "import sys, dhng; sys.exit(bool({'numba', 'pandas'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_every_public_name_is_listed_imported_for_editors_and_documented(project):
    imported = {}
    exec("from dhng import *", imported)
    assert imported.keys() - {"__builtins__"} == set(dir(dhng)) - {"__version__"}
    seen = {
        (node.module, alias.name)
        for node in ast.walk(ast.parse((project / "src" / "dhng" / "__init__.py").read_bytes()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("dhng")
        for alias in node.names
    }
    assert seen == {(imported[name].__module__, name) for name in dhng.__all__}
    assert sorted(dhng.__all__) == sorted(name for names in dhng._MODULES.values() for name in names)
    assert all(imported[name].__doc__ for name in dhng.__all__)


def test_a_type_checker_understands_a_users_script(project, tmp_path):
    (tmp_path / "script.py").write_text(
        USERS_SCRIPT + "".join(f"reveal_type({name})\n" for name in dhng.__all__)
    )
    # Other packages' types would take most of a minute to read.
    settings = "[mypy]\nfollow_imports = silent\nignore_missing_imports = true\nno_site_packages = true\n"
    (tmp_path / "mypy.ini").write_text(settings)
    environment = os.environ | {"MYPYPATH": str(project / "src")}
    command = [sys.executable, "-m", "mypy", "--cache-dir", os.devnull, "script.py"]
    printed = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    expected = [
        (str(n), line.split("# ")[1]) for n, line in enumerate(USERS_SCRIPT.split("\n"), 1) if "#" in line
    ]
    assert re.findall(r"script.py:(\d+): error: .*\[([\w-]+)\]", printed) == expected, printed
    assert printed.count("Revealed type") == len(dhng.__all__)
    assert 'Revealed type is "Any"' not in printed
    assert (project / "src" / "dhng" / "py.typed").exists()


def test_no_modules_import_each_other_even_late_or_for_types(project):
    source = project / "src"
    paths = {".".join(path.relative_to(source).with_suffix("").parts): path for path in source.rglob("*.py")}
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                graph[name] |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    assert "dhng.estimation.results.plot" in graph["dhng.estimation.results.fit"]
    graphlib.TopologicalSorter(graph).prepare()  # names any circle


def test_imports_run_one_way(project):
    upward = []
    for position, layer in enumerate(LAYERS):
        barred = ("snakemake", *(f"dhng.{later}" for later in LAYERS[position + 1 :]))
        for path in (project / "src" / "dhng" / layer).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                names = [node.module or ""] if isinstance(node, ast.ImportFrom) else []
                names += [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
                upward += [(path.name, name) for name in names if name.startswith(barred)]
    assert upward == []


def test_code_just_compiled_and_code_from_the_cache_give_the_same_bits(tmp_path):
    script = "import dhng; p = dhng.Parameters(3, 2e-6, 0.6, 6e-6, 240); "
    script += "print(dhng.mgf(p, [0.5 + 3j * n for n in range(40)], 21, 1e-4, 1.1, 'chng').tolist())"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    fresh, cached = (subprocess.check_output([sys.executable, "-c", script], env=environment) for _ in "12")
    assert fresh == cached
