"""From the data folder to the market frame and the option panel. What the folder lacks is simulated."""

from dhng.io.daily.identity import TERM_STRUCTURE
from dhng.io.monthly.layouts import PUBLICATIONS
from dhng.study.run_inputs import plan_inputs

with refusing("{}. `dhng check FOLDER --config FILE` lists every problem at once"):
    INPUTS = plan_inputs(checked_config(config))
OPTIONS_ORIGIN, OPTION_FILES = INPUTS.options_origin, INPUTS.option_files
PSEUDO = {key: value for key, value in config["pseudo"].items() if key != "options"}
PLANTED = shipped(config["pseudo"]["parameters"])
PREDICTORS = INPUTS.listed.paths(*PUBLICATIONS)
VIX_TERMS = INPUTS.listed.paths(*TERM_STRUCTURE)
IMPLIED_STATISTICS = INPUTS.listed.paths("skew", "densities")
SERIES_SETTINGS = {key: value for key, value in plain(INPUTS.config.daily).items() if key != "ignore"}
PREDICTOR_SETTINGS = {
    "sample": sample("start", "end"),
    "predictors": config["predictors"],
    "reading": {key: config["reading"][key] for key in ("date_order", "encoding")},
}
OPTION_SETTINGS = {
    "market": PROFILE_SETTINGS,
    "reading": config["reading"],
    "selection": config["selection"],
    "surface": {key: config["surface"][key] for key in ("expiries", "deltas")},
}

for notice in INPUTS.notices():
    logger.warning(f"dhng: {notice}")


rule pseudo_market:
    input:
        planted=raw_inputs([PLANTED]),
    output:
        directory(result("data/pseudo/market")),
    log:
        result("logs/pseudo_market.log"),
    params:
        code=code("pseudo_market.py"),
        planted=contents([PLANTED]),
        pseudo=literal(PSEUDO),
        sample=sample("start", "end"),
    priority: 50
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/pseudo_market.py"


rule market:
    input:
        files=raw_inputs(INPUTS.series) if INPUTS.series else rules.pseudo_market.output,
    output:
        frame=result("data/market.parquet"),
        summary=result("data/market.json"),
        manifest=result("data/manifests/market.csv"),
    log:
        result("logs/market.log"),
    params:
        code=code("market.py"),
        files=contents(INPUTS.series),
        folder=literal(str(DATA) if INPUTS.series else None),
        start=config["sample"]["start"],
        settings=literal({"market": SERIES_SETTINGS}),
        has_vix=INPUTS.has_vix,
    priority: 50
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/market.py"


rule vix_terms:
    input:
        files=raw_inputs(VIX_TERMS),
    output:
        frame=result("data/vix_terms.parquet"),
        manifest=result("data/manifests/vix_terms.csv"),
    log:
        result("logs/vix_terms.log"),
    params:
        code=code("vix_terms.py"),
        files=contents(VIX_TERMS),
        folder=literal(str(DATA)),
        settings=literal({"market": SERIES_SETTINGS}),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/vix_terms.py"


rule implied_statistics:
    input:
        files=raw_inputs(IMPLIED_STATISTICS),
    output:
        skew=result("data/skew.parquet"),
        densities=result("data/densities.parquet"),
        manifest=result("data/manifests/implied_statistics.csv"),
    log:
        result("logs/implied_statistics.log"),
    params:
        code=code("implied_statistics.py"),
        files=contents(IMPLIED_STATISTICS),
        folder=literal(str(DATA)),
        settings=literal({"market": SERIES_SETTINGS}),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/implied_statistics.py"


rule predictors:
    input:
        files=raw_inputs(PREDICTORS),
    output:
        frame=result("data/predictors.parquet"),
        missing=result("data/predictors.json"),
        manifest=result("data/manifests/predictors.csv"),
    log:
        result("logs/predictors.log"),
    params:
        code=code("predictors.py"),
        files=contents(PREDICTORS),
        folder=literal(str(DATA)),
        settings=literal(PREDICTOR_SETTINGS),
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/predictors.py"


rule pseudo_options:
    input:
        market=result("data/market.parquet"),
        market_summary=result("data/market.json"),
        planted=raw_inputs([PLANTED]),
    output:
        files=directory(result("data/pseudo/options")),
        state=result("data/pseudo/state.parquet"),
        planted=result("data/pseudo/planted.json"),
    log:
        result("logs/pseudo_options.log"),
    params:
        code=code("pseudo_options.py"),
        planted=contents([PLANTED]),
        pseudo=literal(PSEUDO),
        end=config["sample"]["end"],
    priority: 50
    threads: 1
    resources:
        mem_mb=1500,
        runtime=10,
    script:
        "../scripts/pseudo_options.py"


rule options:
    input:
        files=rules.pseudo_options.output.files if OPTIONS_ORIGIN == "generated" else raw_inputs(OPTION_FILES),
        market=result("data/market.parquet"),
        market_summary=result("data/market.json"),
    output:
        panel=result("data/options.parquet"),
        summary=result("data/options.json"),
        chains=result("data/chains.parquet"),
        passed=result("data/passed.parquet"),
        attrition=result("data/attrition.csv"),
        manifest=result("data/manifests/options.csv"),
    log:
        result("logs/options.log"),
    params:
        code=code("options.py"),
        files=contents(OPTION_FILES, whole=OPTIONS_ORIGIN == "surface"),
        origin=OPTIONS_ORIGIN,
        folder=literal(str(DATA) if OPTION_FILES else None),
        sample=sample("start", "end"),
        settings=literal(OPTION_SETTINGS | ({"reading": {}} if OPTIONS_ORIGIN == "generated" else {})),
    priority: 50
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/options.py"


rule held_out_options:
    input:
        files=raw_inputs(INPUTS.held_out),
        market=result("data/market.parquet"),
        market_summary=result("data/market.json"),
    output:
        points=result("data/holdout.parquet"),
        summary=result("data/holdout.json"),
        attrition=result("data/holdout_attrition.csv"),
        manifest=result("data/manifests/holdout.csv"),
    log:
        result("logs/held_out_options.log"),
    params:
        code=code("held_out_options.py"),
        files=contents(INPUTS.held_out, whole=False),
        paths=literal(config["holdout"]["files"]),
        settings=literal(OPTION_SETTINGS),
    priority: 20
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    script:
        "../scripts/held_out_options.py"


rule manifest:
    input:
        parts=[
            result(f"data/manifests/{part}.csv")
            for part in ("market", "vix_terms", "implied_statistics", "predictors", "options", "holdout")
        ],
    output:
        result("data/manifest.csv"),
    log:
        result("logs/manifest.log"),
    params:
        code=code("manifest.py"),
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    script:
        "../scripts/manifest.py"


rule data:
    input:
        rules.market.output,
        rules.vix_terms.output,
        rules.options.output,
        rules.manifest.output,
