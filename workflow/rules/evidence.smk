"""What real option prices say of the models, where the paper's own are not at hand."""

OPTION_RIVALS = ["option_scores", "option_forecasts", "rivals_options", "hedging"]
PUBLISHED_VALUES = ["published_chng", "published_options", "eta_level"]
EVIDENCE_FACTS = [
    *("figure_holdout", *PUBLISHED_VALUES, "figure_risk_neutral"),
    *(*OPTION_RIVALS, "rivals_held_out", "second_market"),
]
# A report on the paper's real market quotes the second market's committed results.
SECOND_MARKET = REFERENCE / "sse50etf" / "rivals_options.json"
QUOTES_SECOND_MARKET = PROFILE.is_papers and not INPUTS.market_is_simulated and SECOND_MARKET.exists()


rule holdout:
    input:
        **fit_files(VIX_EARLY),
        points=rules.held_out_options.output.points,
        sources=rules.held_out_options.output.summary,
        published=of_paper(PUBLISHED),
    output:
        cells=result("cells/holdout.csv"),
        frame=result("frames/figure_holdout.csv"),
        facts=result("facts/figure_holdout.json"),
        rivals=[result("frames/rivals_held_out.csv"), result("facts/rivals_held_out.json")],
    log:
        result("logs/holdout.log"),
    params:
        code=code("holdout.py"),
        contests=CONTESTS,
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    script:
        "../scripts/holdout.py"


rule published_chng:
    """The published estimates from options on this run's data, and why ours differ."""
    input:
        **fit_files(["dhng_opt_full", "dhng_opt_early", "dhng_vix_full"]),
        published=of_paper(PUBLISHED),
    output:
        **{name: [result(f"frames/{name}.csv"), result(f"facts/{name}.json")] for name in PUBLISHED_VALUES},
    log:
        result("logs/published_chng.log"),
    params:
        code=code("published_chng.py"),
        sample=config["sample"],
        estimation=literal(config["estimation"]),
    priority: 5
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    script:
        "../scripts/published_chng.py"


rule risk_neutral:
    input:
        **fit_files(VIX_FULL),
        skew=rules.implied_statistics.output.skew,
        densities=rules.implied_statistics.output.densities,
    output:
        result("frames/figure_risk_neutral.parquet"),
        result("facts/figure_risk_neutral.json"),
    log:
        result("logs/risk_neutral.log"),
    params:
        code=code("risk_neutral.py"),
        sample=sample("start", "end"),
        every=BEYOND["skew_every"],
        fewest_days=BEYOND["fewest_days"],
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    script:
        "../scripts/risk_neutral.py"


rule option_scores:
    """The fits against their rivals on the run's own options, as prices and as hedges."""
    input:
        **fit_files(FULL + EARLY),
        passed=rules.options.output.passed,
    output:
        **{name: [result(f"frames/{name}.csv"), result(f"facts/{name}.json")] for name in OPTION_RIVALS},
    log:
        result("logs/option_scores.log"),
    params:
        code=code("option_scores.py"),
        contests=CONTESTS,
        market=literal(PROFILE.name),
    threads: 1
    resources:
        mem_mb=3000,
        runtime=30,
    script:
        "../scripts/option_scores.py"


rule second_market:
    input:
        [SECOND_MARKET] * QUOTES_SECOND_MARKET,
    output:
        result("facts/second_market.json"),
    log:
        result("logs/second_market.log"),
    params:
        code=code("second_market.py"),
    threads: 1
    resources:
        mem_mb=300,
        runtime=5,
    script:
        "../scripts/second_market.py"
