"""The config and a parameter file as commit c7d1cd4 shipped them. Never write those files again."""

from pathlib import Path

import dhng
from tests.workflow.runs import config_with, planned, reproduce

FORMAT_1 = Path(__file__).parent / "format_1"


def test_the_whole_config_plans_a_run(tmp_path):
    jobs = planned(tmp_path, config=FORMAT_1 / "config.yaml")
    assert {"fit_vix_full", "fit_options_early", "render_report"} <= jobs.keys()


def test_the_parameter_file_opens():
    expected = dhng.Parameters(3.088, 1.9e-6, 0.57, 5.833e-6, 249.59, 0.102, 0.994, 0.042)
    assert dhng.load_parameters(FORMAT_1 / "parameters.yaml") == expected


def test_a_run_names_a_retired_key_whose_value_was_changed(tmp_path):
    config = config_with(tmp_path, report={"significance": 0.1})
    assert "report.significance" in reproduce(tmp_path, "--dry-run", "table_1", config=config)
