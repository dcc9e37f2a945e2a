"""What the paper leaves open, and what it states outside its tables."""

CLAIM_FACTS = ["claims", "standard_errors", "choices"]
CHOSEN = ("sample", "market", "selection", "surface", "estimation", "summary", "simulation", "predictors", "regressions")
CLAIM_FIGURES = [f"figure_{name}" for name in ("5", "6", "7", "s1", "s2")]
CLAIM_EVIDENCE = fit_files(FULL, priced=True) | {
    "published": PUBLISHED,
    "cells": [result(f"cells/table_{name}.csv") for name in (*"23456", "s1", "s2", "s3", "s4", "s5")],
    "facts": [
        result(f"facts/{name}.json")
        for name in ("table_1", "regressions", "option_conventions", *(f"figure_{n}" for n in "1234"), *CLAIM_FIGURES)
    ],
    "frames": [
        *map(result, ["frames/table_1.csv", "data/attrition.csv"]),
        *(result(f"frames/{name}.parquet") for name in CLAIM_FIGURES),
    ],
}


rule conventions:
    input:
        **fit_files(VIX_FULL + VIX_EARLY + ["dhng_opt_full"] * ("vix" not in PROFILE.series)),
    output:
        result("frames/conventions.csv"),
        result("facts/conventions.json"),
    log:
        result("logs/conventions.log"),
    params:
        code=code("conventions.py"),
        sample=config["sample"],
        settings={
            "estimation": config["estimation"],
            "rate_days": config["market"]["rate_days"],
            "conventions": BEYOND["conventions"],
        },
    priority: 5
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    script:
        "../scripts/conventions.py"


rule option_conventions:
    input:
        **fit_files(["chng_opt_full", "dhng_opt_full"]),
    output:
        result("frames/option_conventions.csv"),
        result("facts/option_conventions.json"),
    log:
        result("logs/option_conventions.log"),
    params:
        code=code("option_conventions.py"),
        sample=sample("start", "end"),
    threads: 1
    resources:
        mem_mb=700,
        runtime=30,
    script:
        "../scripts/option_conventions.py"


rule choices:
    input:
        **fit_files(["dhng_opt_full"], priced=True),
        catalogue=PROJECT / "config" / "conventions.yaml",
        facts=[
            result(f"facts/{name}.json")
            for name in ("conventions", "option_conventions", "regressions", "table_1_leads")
        ],
    output:
        result("frames/choices.csv"),
        result("facts/choices.json"),
    log:
        result("logs/choices.log"),
    params:
        code=code("choices.py"),
        sample=sample("start", "end"),
        settings=literal({key: config[key] for key in CHOSEN}),
        defaults=literal({key: DEFAULT_CONFIG[key] for key in CHOSEN}),
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/choices.py"


rule standard_errors:
    input:
        **fit_files([]),
        published=PUBLISHED,
        cells=[result(f"cells/table_{name}.csv") for name in ("3", "s3")],
    output:
        result("facts/standard_errors.json"),
    log:
        result("logs/standard_errors.log"),
    params:
        code=code("standard_errors.py"),
        sample=sample("start", "end"),
        compare=PROFILE.is_papers,
        seed=config["simulation"]["seed"],
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/standard_errors.py"


rule claims:
    input:
        **(CLAIM_EVIDENCE if PROFILE.is_papers else {}),
        catalogue=PROJECT / "config" / "claims.yaml",
    output:
        report(result("claims.csv"), category="Report"),
        result("facts/claims.json"),
    log:
        result("logs/claims.log"),
    params:
        code=code("claims.py"),
        sample=sample("start", "end"),
        compare=PROFILE.is_papers,
        limits={
            **{key: config["scorecard"]["statistic"][key] for key in ("match", "close")},
            "level": config["report"]["significance"],
        },
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/claims.py"
