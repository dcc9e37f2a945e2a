"""From the data folder to the market frame and the option panel. What the folder lacks is simulated."""

SERIES_FILES = INPUTS.paths("series")
PANEL_FILES = INPUTS.paths("panel")
HELD_OUT_FILES = INPUTS.paths("holdout")
PREDICTOR_FILES = INPUTS.paths("predictors")
STATISTIC_FILES = INPUTS.paths("skew", "densities")
PLANTED_FILES = parameter_files(config["pseudo"]["parameters"])
OPTIONS_ARE_GENERATED = SURVEY.options_origin == "generated"

PSEUDO = {key: value for key, value in config["pseudo"].items() if key != "options"}
TEXT_SETTINGS = {key: config["reading"][key] for key in ("date_order", "encoding")}
SERIES_SETTINGS = {
    "market": {key: value for key, value in config["market"].items() if key != "ignore"},
    "reading": TEXT_SETTINGS,
}
PREDICTOR_SETTINGS = {
    "sample": sample("start", "end"),
    "predictors": config["predictors"],
    "regressions": {"extra": config["regressions"]["extra"]},
    "reading": TEXT_SETTINGS,
}
HELD_OUT_SETTINGS = {
    "market": PROFILE_SETTINGS,
    "reading": config["reading"],
    "selection": config["selection"],
    "surface": {key: config["surface"][key] for key in ("expiries", "deltas")},
}
# Generated files are in dhng's own layout, whatever the config says of the user's.
PANEL_SETTINGS = HELD_OUT_SETTINGS | {"reading": {}} if OPTIONS_ARE_GENERATED else HELD_OUT_SETTINGS


rule pseudo_market:
    input:
        planted=raw_inputs(PLANTED_FILES),
    output:
        directory(result("data/pseudo/market")),
    log:
        result("logs/pseudo_market.log"),
    params:
        code=code("pseudo_market.py"),
        planted=contents(PLANTED_FILES),
        pseudo=literal(PSEUDO),
        sample=sample("start", "end"),
    priority: 50
    script:
        "../scripts/pseudo_market.py"


rule market:
    input:
        files=raw_inputs(SERIES_FILES) if SERIES_FILES else rules.pseudo_market.output,
    output:
        frame=result("data/market.parquet"),
        summary=result("data/market.json"),
        manifest=result("data/manifests/market.csv"),
    log:
        result("logs/market.log"),
    params:
        code=code("market.py"),
        files=contents(SERIES_FILES),
        folder=literal(str(DATA) if SERIES_FILES else None),
        start=config["sample"]["start"],
        settings=literal(SERIES_SETTINGS),
        has_vix=SURVEY.has_vix,
    priority: 50
    script:
        "../scripts/market.py"


rule implied_statistics:
    input:
        needs(["implied_statistics", "densities"], "skew"),
        files=raw_inputs(STATISTIC_FILES),
    output:
        skew=result("data/skew.parquet"),
        densities=result("data/densities.parquet"),
        manifest=result("data/manifests/implied_statistics.csv"),
    log:
        result("logs/implied_statistics.log"),
    params:
        code=code("implied_statistics.py"),
        files=contents(STATISTIC_FILES),
        folder=literal(str(DATA)),
        settings=literal(SERIES_SETTINGS),
    script:
        "../scripts/implied_statistics.py"


rule predictors:
    input:
        lambda wildcards: require("predictors"),
        files=raw_inputs(PREDICTOR_FILES),
    output:
        frame=result("data/predictors.parquet"),
        missing=result("data/predictors.json"),
        manifest=result("data/manifests/predictors.csv"),
    log:
        result("logs/predictors.log"),
    params:
        code=code("predictors.py"),
        files=contents(PREDICTOR_FILES),
        folder=literal(str(DATA)),
        settings=literal(PREDICTOR_SETTINGS),
    script:
        "../scripts/predictors.py"


rule pseudo_options:
    input:
        market=rules.market.output.frame,
        market_summary=rules.market.output.summary,
        planted=raw_inputs(PLANTED_FILES),
    output:
        files=directory(result("data/pseudo/options")),
        state=result("data/pseudo/state.parquet"),
        planted=result("data/pseudo/planted.json"),
    log:
        result("logs/pseudo_options.log"),
    params:
        code=code("pseudo_options.py"),
        planted=contents(PLANTED_FILES),
        pseudo=literal(PSEUDO),
        end=config["sample"]["end"],
    priority: 50
    resources:
        mem_mb=2000,
    script:
        "../scripts/pseudo_options.py"


checkpoint options:
    input:
        needs(["panel", "attrition", "passed"], "option_source"),
        files=rules.pseudo_options.output.files if OPTIONS_ARE_GENERATED else raw_inputs(PANEL_FILES),
        market=rules.market.output.frame,
        market_summary=rules.market.output.summary,
    output:
        coverage=result("data/option_coverage.json"),
        panel=result("data/options.parquet"),
        summary=result("data/options.json"),
        chains=result("data/chains.parquet"),
        passed=result("data/passed.parquet"),
        attrition=result("data/attrition.csv"),
        manifest=result("data/manifests/panel.csv"),
    log:
        result("logs/options.log"),
    params:
        code=code("options.py"),
        files=contents(PANEL_FILES, whole=SURVEY.options_origin == "surface"),
        origin=SURVEY.options_origin,
        folder=literal(str(DATA) if PANEL_FILES else None),
        sample=sample("start", "end"),
        settings=literal(PANEL_SETTINGS),
    priority: 50
    resources:
        mem_mb=2500,
        runtime=30,
    script:
        "../scripts/options.py"


rule held_out_options:
    input:
        lambda wildcards: require("holdout"),
        files=raw_inputs(HELD_OUT_FILES),
        market=rules.market.output.frame,
        market_summary=rules.market.output.summary,
    output:
        points=result("data/holdout.parquet"),
        summary=result("data/holdout.json"),
        attrition=result("data/holdout_attrition.csv"),
        manifest=result("data/manifests/holdout.csv"),
    log:
        result("logs/held_out_options.log"),
    params:
        code=code("held_out_options.py"),
        files=contents(HELD_OUT_FILES, whole=False),
        paths=literal(config["holdout"]["files"]),
        settings=literal(HELD_OUT_SETTINGS),
    priority: 30
    resources:
        mem_mb=2500,
        runtime=30,
    script:
        "../scripts/held_out_options.py"


MANIFESTS = ["market", "implied_statistics", "predictors", "panel", "holdout"]


rule manifest:
    input:
        parts=available([result(f"data/manifests/{part}.csv") for part in MANIFESTS]),
    output:
        result("data/manifest.csv"),
    log:
        result("logs/manifest.log"),
    params:
        code=code("manifest.py"),
    script:
        "../scripts/manifest.py"


rule data:
    input:
        rules.manifest.output,
