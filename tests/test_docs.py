"""The docs' examples run, their links lead somewhere, and what they quote or generate is current."""

import json
import re
import shlex
from pathlib import Path

import jsonschema
import matplotlib
import pytest
import yaml
from matplotlib import pyplot

import dhng
from dhng.cli.main import main
from dhng.documents import load_document
from dhng.report.scorecard import KEY, read_numbers, tally
from docs import generate

matplotlib.use("agg")
NUMBER = re.compile(r"-?\d[\d,]*\.\d+(?:e-?\d+)?")
strict = pytest.mark.filterwarnings(
    *(f"error::dhng.{kind}Warning" for kind in ("Convergence", "Data", "Accuracy", "Fit"))
)


def examples(page, language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S))


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    pyplot.close("all")


@strict
@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_examples_need_no_files(project, empty_folder, page):
    names = {}
    exec(examples(project / page, "python"), names)
    assert names["fit"].converged
    assert dhng.load("fit.json").simulated


@strict
@pytest.mark.parametrize("page", ["docs/estimation.md", "docs/simulation.md"])
def test_the_other_pages_examples_run(project, empty_folder, capsys, page):
    exec(examples(project / page, "python"), {})
    assert "standard_error" in capsys.readouterr().out


@strict
def test_the_tutorial_prints_what_it_shows_and_draws_its_figures(project, empty_folder):
    shown = (project / "docs" / "tutorial.md").read_text(encoding="utf-8")
    found, remedy = generate.run_tutorial(shown), "run: python docs/generate.py --tutorial"
    assert NUMBER.sub("", found).split() == NUMBER.sub("", shown).split(), remedy
    ours, pages = ([float(x.replace(",", "")) for x in NUMBER.findall(text)] for text in (found, shown))
    assert ours == pytest.approx(pages, rel=0.05, abs=0.011), remedy
    assert {path.name for path in empty_folder.glob("*.png")} == set(re.findall(r"tutorial/(\w+.png)", shown))


def test_the_reference_is_current(project):
    page = (project / "docs" / "reference.md").read_text(encoding="utf-8")
    assert page == generate.reference(), "run: python docs/generate.py"
    assert [name for name in dir(dhng.Fit) if name[0] != "_" and not re.search(rf"[.`]{name}\b", page)] == []


def test_the_default_config_is_current(project):
    text = (project / "config" / "config.yaml").read_text(encoding="utf-8")
    assert text == generate.default_config(), "run: python docs/generate.py --config"


def test_the_schema_is_current_and_judges_as_the_settings_do(project):
    text = generate.SCHEMA.read_text(encoding="utf-8")
    assert yaml.safe_load(text) == yaml.safe_load(generate.config_schema()), (
        "run: python docs/generate.py --config"
    )
    validator = jsonschema.Draft202012Validator(yaml.safe_load(text))
    for path in ("config/config.yaml", "config/markets/*.yaml"):
        for config in map(load_document, project.glob(path)):
            validator.validate(json.loads(json.dumps(config, default=str)))
    for bad in (
        {"market": {"dividend_yield": 2}},
        {"selection": {"max_dlta": 1}},
        {"surface": {"use": "yes"}},
        {"estimation": {"hac_lags": -1}},
    ):
        assert not validator.is_valid(bad)


def test_the_shell_examples(project, empty_folder, capsys):
    market, printed = dhng.simulated_data(750).market, ""
    for name, column in (("index", "close"), ("vix", "vix")):
        market[column].rename("close").to_csv(f"{name}.csv")
    for line in filter(None, examples(project / "docs" / "library.md", "sh").split("\n")):
        command, _, target = line.partition(" > ")
        program, *arguments = shlex.split(command)
        if program == "printf":
            output = arguments[0].replace("\\n", "\n")
        else:
            assert (program, main(arguments)) == ("dhng", 0)
            output = capsys.readouterr().out
        printed += output
        if target:
            Path(target).write_text(output)
    assert "dprice_deta" in printed
    assert "implied_vol,standard_error" in printed
    assert len(Path("daily.csv").read_text().splitlines()) == 750


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere(project):
    broken = []
    for page in [*project.glob("*.md"), project / "config" / "README.md", *project.glob("docs/*.md")]:
        for target, anchor in re.findall(
            r"(?<!\\)\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")
        ):
            linked = page.parent / target if target else page
            if not linked.exists() or (anchor and anchor not in anchors(linked)):
                broken.append((page.name, target, anchor))
    assert broken == []


def test_the_readmes_figures_are_the_references(project):
    reference, text = project / "results" / "reference", " ".join((project / "README.md").read_text().split())
    card, further = (read_numbers(reference / name) for name in ("scorecard.csv", "further.csv"))
    counts = tally(card)
    simulated = tally(card[card["table"] == "1"])["graded"]
    assert f"grade {counts['graded']} published numbers, of which {simulated} are simulation" in text
    assert "{match} match and {close} are close. The other {differs} differ".format(**counts) in text
    cells, rmse = card.set_index(KEY), further.set_index(KEY)["value"].sort_index()
    for row, target, facts, prices, rival in (
        ("vix", "vix", "rivals_vix", "vix", "lags_and_weekdays"),
        ("all", "opt", "rivals_options", "selected", "ad_hoc"),
    ):
        for table, window in (("4", "in"), ("5", "out")):
            best = rmse[facts, f"{prices} {window} {rival}"]
            ours = " | ".join(
                f"{best[f'{model}_rmse']:.2f} ({cells.loc[table, row, f'{model}_{target}']['published']})"
                for model in ("chng", "dhng")
            )
            assert f"| {ours} | {best['rival_rmse']:.2f} |" in text


def test_the_findings_table_of_rivals_is_the_references(project):
    text = (project / "docs" / "findings.md").read_text(encoding="utf-8")
    for folder, facts, row in (
        ("", "rivals_vix", "vix out lags_and_weekdays"),
        ("", "rivals_vix", "vix after lags_and_weekdays"),
        ("", "rivals_options", "selected out ad_hoc"),
        ("sse50etf", "rivals_options", "selected out yesterday"),
    ):
        rmse = read_numbers(project / "results" / "reference" / folder / "further.csv").set_index(KEY)[
            "value"
        ]
        values = (rmse[facts, row, f"{forecast}_rmse"] for forecast in ("chng", "dhng", "rival"))
        assert "| {:.2f} | {:.2f} | {:.2f} |".format(*values) in text
