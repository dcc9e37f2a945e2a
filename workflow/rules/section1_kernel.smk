"""Section 1: the numbers of Figures 1 and 2."""

KERNEL_PANELS = ["figure_2_kernel", "figure_2_news", "figure_2_moments"]


rule density_ratios:
    input:
        needs("figure_1", "options", "years", "chains"),
        **fit_files(["chng_opt_full"]),
        chains=result("data/chains.parquet"),
    output:
        result("frames/figure_1.parquet"),
        result("facts/figure_1.json"),
    log:
        result("logs/density_ratios.log"),
    params:
        code=code("section1_kernel/figure_1.py"),
        sample=sample("start", "end"),
        returns=config["estimation"]["returns"],
        settings=config["figures"]["density_ratios"],
    priority: 12
    script:
        "../scripts/section1_kernel/figure_1.py"


rule kernel_shapes:
    input:
        needs(["figure_2", *KERNEL_PANELS], *SIMULATION_NEEDS),
        parameters=SIMULATION_PARAMETERS,
    output:
        kernel=result("frames/figure_2_kernel.csv"),
        news=result("frames/figure_2_news.csv"),
        moments=result("frames/figure_2_moments.csv"),
        facts=result("facts/figure_2.json"),
    log:
        result("logs/kernel_shapes.log"),
    params:
        code=code("section1_kernel/figure_2.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        settings=SIMULATION["figures"],
    priority: 12
    resources:
        runtime=5 + SIMULATION["figures"]["paths"] // 2_000_000,
    script:
        "../scripts/section1_kernel/figure_2.py"
