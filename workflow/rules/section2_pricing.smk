"""Section 2: the numbers of Table 1 and of Figures 3 and 4, and the accuracy of the formula."""


rule approximation_errors:
    input:
        needs("table_1", *SIMULATION_NEEDS),
        parameters=SIMULATION_PARAMETERS,
    output:
        cells=result("cells/table_1.csv"),
        frame=result("frames/table_1.csv"),
        facts=result("facts/table_1.json"),
    log:
        result("logs/approximation_errors.log"),
    params:
        code=code("section2_pricing/table_1.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        settings=SIMULATION["table"],
    priority: 45
    threads: lambda wildcards: min(8, max(1, workflow.cores // 2))  # so that the data and the fits run beside it
    resources:
        runtime=5 + SIMULATION["table"]["paths"] // 5_000_000,
    script:
        "../scripts/section2_pricing/table_1.py"


rule return_laws:
    input:
        needs(["figure_3", "figure_4"], *SIMULATION_NEEDS),
        parameters=SIMULATION_PARAMETERS,
    output:
        densities=[result("frames/figure_3.csv"), result("facts/figure_3.json")],
        moments=[result("frames/figure_4.csv"), result("facts/figure_4.json")],
    log:
        result("logs/return_laws.log"),
    params:
        code=code("section2_pricing/figures_3_4.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        paths=SIMULATION["figures"]["paths"],
        days=SIMULATION["figures"]["days"],
    priority: 12
    resources:
        runtime=5 + SIMULATION["figures"]["paths"] // 2_000_000,
    script:
        "../scripts/section2_pricing/figures_3_4.py"


rule accuracy_table:
    """The largest errors of the paper's formula and of the accurate price, which the report quotes."""
    input:
        needs("accuracy", "paper"),
    output:
        result("facts/accuracy.json"),
    log:
        result("logs/accuracy_table.log"),
    params:
        code=code("section2_pricing/accuracy_table.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
    script:
        "../scripts/section2_pricing/accuracy_table.py"


rule accuracy_map:
    """The same errors over a wider grid, with eta up to three times as volatile."""
    input:
        needs("figure_accuracy", "paper"),
    output:
        result("frames/figure_accuracy.csv"),
        result("facts/figure_accuracy.json"),
    log:
        result("logs/accuracy_map.log"),
    params:
        code=code("section2_pricing/accuracy_map.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
    script:
        "../scripts/section2_pricing/accuracy_map.py"
