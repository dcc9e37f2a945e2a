"""A change to one figure's code or setting reruns that figure and the report, and nothing else."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from dhng.workflow.digests import imported_modules
from tests.workflow.runs import config_with, planned

WORKFLOW = Path(__file__).parents[2] / "workflow"
# Each figure's drawing module, from the table in the rules.
FIGURES = dict(
    re.findall(r'^    "(\w+)": \("(\w+)", ', (WORKFLOW / "rules" / "figures.smk").read_text(), re.M)
)
# The module that computes each figure's numbers, and the scripts that may depend on it.
NUMBERS = {
    "1": ("section1_kernel.figure_1_density_ratios", {"section1_kernel/figure_1"}),
    "2": ("section1_kernel.figure_2_kernel", {"section1_kernel/figure_2"}),
    "3": ("section2_pricing.figures_3_4_return_laws", {"section2_pricing/figures_3_4"}),
    "4": ("section2_pricing.figures_3_4_return_laws", {"section2_pricing/figures_3_4"}),
    "5": ("section4_empirical.figure_5_eta", {"section4_empirical/figure_5"}),
    "6": ("section4_empirical.figure_6_tracking", {"section4_empirical/figure_6"}),
    "7": ("section4_empirical.figure_7_autocorrelations", {"section4_empirical/figure_7"}),
    "s1": ("section4_empirical.figure_s1_realized", {"section4_empirical/figure_s1"}),
    "s2": ("section4_empirical.figure_s2_prediction_errors", {"section4_empirical/figure_s2"}),
    "overview": ("section4_empirical.figure_overview", {"section4_empirical/figure_overview"}),
    "accuracy": (
        "section2_pricing.accuracy_map",
        {"section2_pricing/accuracy_map", "section2_pricing/accuracy_table"},
    ),
    "holdout": ("additions.holdout", {"additions/holdout"}),
    "risk_neutral": ("additions.skewness", {"additions/skewness"}),
}
REPORT = {"claims", "summary", "render_report", "compile_report"}


@pytest.mark.parametrize("figure", NUMBERS)
def test_a_figures_drawing_is_in_the_digest_of_no_other_job(jobs_by_module, figure):
    assert jobs_by_module[f"dhng.report.figures.{FIGURES[figure]}"] == {f"draw {figure}"}


@pytest.mark.parametrize("figure", FIGURES)
def test_the_code_of_a_figures_numbers_is_in_the_digest_of_no_other_job(jobs_by_module, figure):
    module, scripts = NUMBERS[figure]
    assert jobs_by_module[f"dhng.study.{module}"] == scripts


@pytest.mark.parametrize(
    "module", ["estimation.results.plot", "estimation.results.summary", "settings.report", "settings.figures"]
)
def test_no_job_depends_on_the_librarys_plots_or_on_defaults_that_it_gets_as_parameters(
    jobs_by_module, module
):
    assert jobs_by_module[f"dhng.{module}"] == set()


def test_the_fits_and_the_market_do_depend_on_their_own_code(jobs_by_module):
    assert "fit" in jobs_by_module["dhng.estimation.engine.filter"]
    assert "fit" in jobs_by_module["dhng.settings.estimation"]
    assert "market" in jobs_by_module["dhng.settings.market"]


def test_figure_2s_settings_rerun_it_and_the_report(finished, tmp_path):
    figures = {"paths": 20000, "days": 42, "kernel_days": 10, "kernel_eta": "random"}
    found = planned(finished[0], config=config_with(tmp_path, simulation={"figures": figures}))
    assert {name: found[name] for name in found.keys() - REPORT} == {"kernel_shapes": 1, "draw_figure": 1}


def test_figure_1s_settings_rerun_no_other_exhibit(finished, tmp_path):
    """This short sample has no Figure 1, so only the report's list of settings changes."""
    figures = {"density_ratios": {"years": [1996], "fewest_strikes": 9}}
    found = planned(finished[0], config=config_with(tmp_path, figures=figures))
    assert "render_report" in found
    assert found.keys() <= REPORT


@pytest.fixture(scope="module")
def jobs_by_module(tmp_path_factory):
    """For each module of dhng, the scripts and the drawings whose digest includes it."""
    imports = {}
    for script in (WORKFLOW / "scripts").rglob("*.py"):
        name = script.relative_to(WORKFLOW / "scripts").with_suffix("").as_posix()
        nodes = [
            node for node in ast.walk(ast.parse(script.read_bytes())) if isinstance(node, ast.ImportFrom)
        ]
        imports[name] = [node.module for node in nodes]
        imports[name] += [f"{node.module}.{alias.name}" for node in nodes for alias in node.names]
    for figure, drawing in FIGURES.items():
        imports[f"draw {figure}"] = [*imports["draw"], f"dhng.report.figures.{drawing}"]
    jobs = defaultdict(set)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("digests"))
        for job, names in imports.items():
            for module in imported_modules(names):
                jobs[module].add(job)
    return jobs
