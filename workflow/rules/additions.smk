"""What we add to the paper, with one rule for each subject."""


rule conventions:
    """Estimate DHNG again with one convention changed at a time, and with two variants of the model."""
    input:
        needs("conventions", "dhng_vix_full"),
        **fit_files(["dhng_vix_full", "dhng_vix_early"]),
    output:
        frame_and_facts("conventions"),
    log:
        result("logs/conventions.log"),
    params:
        code=code("additions/conventions.py"),
        sample=config["sample"],
        estimation=literal(config["estimation"]),
        law=LAW,
        rate_days=config["market"]["rate_days"],
    priority: 20
    script:
        "../scripts/additions/conventions.py"


rule vix_rivals:
    """Set the fits to the VIX against rival forecasts of it."""
    input:
        needs("rivals_vix", "dhng_vix_full"),
        **fit_files(["dhng_vix_full", "chng_vix_full", "dhng_vix_early", "chng_vix_early"]),
    output:
        frame_and_facts("rivals_vix"),
    log:
        result("logs/vix_rivals.log"),
    params:
        code=code("additions/vix_rivals.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
    script:
        "../scripts/additions/vix_rivals.py"


rule option_rivals:
    """Set the fits to options against rival forecasts of their implied volatilities."""
    input:
        needs("rivals_options", "dhng_opt_full"),
        **fit_files(["dhng_opt_full", "chng_opt_full", "dhng_opt_early", "chng_opt_early"]),
        passed=result("data/passed.parquet"),
    output:
        frame_and_facts("rivals_options"),
    log:
        result("logs/option_rivals.log"),
    params:
        code=code("additions/option_rivals.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
        market=literal(PROFILE.name),
    resources:
        mem_mb=3000,  # a full extract from OptionMetrics has millions of quotes
        runtime=30,
    script:
        "../scripts/additions/option_rivals.py"


rule hedging:
    """Set DHNG's hedges against Black's delta and Hull and White's, after the split."""
    input:
        needs("hedging", "real_options", "options_after_split", "dhng_opt_early"),
        **fit_files(["dhng_opt_early"]),
        passed=result("data/passed.parquet"),
    output:
        frame_and_facts("hedging"),
    log:
        result("logs/hedging.log"),
    params:
        code=code("additions/hedging.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
    resources:
        mem_mb=3000,
    script:
        "../scripts/additions/hedging.py"


rule holdout:
    """Price the held-out options with the early fits to the VIX."""
    input:
        needs(["figure_holdout", "table_holdout", "rivals_held_out"], "holdout", "dhng_vix_early"),
        **fit_files(["dhng_vix_early", "chng_vix_early"]),
        points=result("data/holdout.parquet"),
        sources=result("data/holdout.json"),
        published=of_paper(PUBLISHED),
    output:
        errors=frame_and_facts("figure_holdout"),
        rivals=frame_and_facts("rivals_held_out"),
    log:
        result("logs/holdout.log"),
    params:
        code=code("additions/holdout.py"),
        sample=config["sample"],
        returns=config["estimation"]["returns"],
    script:
        "../scripts/additions/holdout.py"


rule skewness:
    """Set the models' risk-neutral laws against Cboe's SKEW and the Minneapolis Fed's densities."""
    input:
        needs("figure_risk_neutral", "real_market", "skew", "dhng_vix_full"),
        **fit_files(["chng_vix_full", "dhng_vix_full"]),
        skew=result("data/skew.parquet"),
        densities=result("data/densities.parquet"),
    output:
        result("frames/figure_risk_neutral.parquet"),
        result("facts/figure_risk_neutral.json"),
    log:
        result("logs/skewness.log"),
    params:
        code=code("additions/skewness.py"),
        sample=sample("start", "end"),
    script:
        "../scripts/additions/skewness.py"


rule published_estimates:
    """Price this run's VIX and options at the paper's estimates, with nothing fitted."""
    input:
        needs("published_estimates", "paper", "real_market", ("vix", "real_options")),
        **fit_files([], priced=not INPUTS.options_are_simulated),
        published=PUBLISHED,
    output:
        frame_and_facts("published_estimates"),
    log:
        result("logs/published_estimates.log"),
    params:
        code=code("additions/published_estimates.py"),
        sample=sample("start", "end"),
        estimation=literal(config["estimation"]),
    script:
        "../scripts/additions/published_estimates.py"


rule eta_level:
    """Set the level of eta in the fit to options against the published one."""
    input:
        needs("eta_level", "paper", "real_options", "dhng_opt_full"),
        **fit_files(["dhng_opt_full"]),
    output:
        frame_and_facts("eta_level"),
    log:
        result("logs/eta_level.log"),
    params:
        code=code("additions/eta_level.py"),
        sample=sample("start", "end"),
        estimation=literal(config["estimation"]),
        law=LAW,
    priority: 15
    script:
        "../scripts/additions/eta_level.py"


ADDITION_FILES = [
    *rules.conventions.output,
    *rules.vix_rivals.output,
    *rules.option_rivals.output,
    *rules.hedging.output,
    *rules.holdout.output,
    *rules.skewness.output,
    *rules.published_estimates.output,
    *rules.eta_level.output,
]
ADDITION_FACTS = {Path(path).stem: path for path in ADDITION_FILES if path.endswith(".json")}
