"""DHNG fitted again in ways that the paper allows but does not try."""

REFIT_FACTS = ["arma_vix", "arma_opt", "term_fit"]


rule arma_orders:
    input:
        unpack(lambda wildcards: fit_files([f"dhng_{wildcards.target}_full"])),
    output:
        result("frames/arma_{target}.csv"),
        result("facts/arma_{target}.json"),
    log:
        result("logs/arma_{target}.log"),
    wildcard_constraints:
        target="vix|opt",
    params:
        code=code("arma_orders.py"),
        sample=sample("start", "end"),
        estimation=literal(config["estimation"]),
        orders=BEYOND["arma_orders"],
        on_surface=BEYOND["arma_on_surface"],
    priority: 5
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    script:
        "../scripts/arma_orders.py"


rule term_fit:
    input:
        **fit_files(["dhng_vix_full"]),
        terms=rules.vix_terms.output.frame,
    output:
        result("frames/term_fit.csv"),
        result("facts/term_fit.json"),
    log:
        result("logs/term_fit.log"),
    params:
        code=code("term_fit.py"),
        sample=sample("start", "end"),
        estimation=literal(config["estimation"]),
        settings={key: BEYOND[key] for key in ("horizons", "fewest_days")},
    priority: 5
    threads: 1
    resources:
        mem_mb=700,
        runtime=10,
    script:
        "../scripts/term_fit.py"
