"""The simulation study: Table 1, Figures 2 to 4, and the accuracy of the formula and of its integral."""

SIMULATION = config["simulation"]
PUBLISHED_PARAMETERS = str(PROJECT / "config" / "parameters" / "dhng_opt.yaml")
SIMULATION_PARAMETERS = (
    PUBLISHED_PARAMETERS if SIMULATION["parameters"] == "published" else result("facts/simulation_parameters.json")
)
LAW_FRAMES = ["figure_2_kernel", "figure_2_news", "figure_2_moments", "figure_3", "figure_4"]


rule simulation_parameters:
    input:
        **fit_files(["dhng_opt_full", "dhng_vix_full"]),
    output:
        result("facts/simulation_parameters.json"),
    log:
        result("logs/simulation_parameters.log"),
    params:
        code=code("simulation_parameters.py"),
        sample=sample("start", "end"),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/simulation_parameters.py"


rule approximation_cells:
    input:
        parameters=SIMULATION_PARAMETERS,
    output:
        cells=result("cells/table_1.csv"),
        frame=result("frames/table_1.csv"),
        facts=result("facts/table_1.json"),
    log:
        result("logs/cells_1.log"),
    params:
        code=code("approximation_cells.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        settings=SIMULATION["table"],
    threads: 8
    resources:
        mem_mb=1000,
        runtime=5 + SIMULATION["table"]["paths"] // 5_000_000,
    script:
        "../scripts/approximation_cells.py"


rule return_laws:
    input:
        parameters=SIMULATION_PARAMETERS,
    output:
        frames=[result(f"frames/{name}.csv") for name in LAW_FRAMES],
        facts=[result(f"facts/figure_{figure}.json") for figure in "234"],
    log:
        result("logs/return_laws.log"),
    params:
        code=code("return_laws.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        settings=SIMULATION["figures"],
    threads: 1
    resources:
        mem_mb=700,
        runtime=5 + SIMULATION["figures"]["paths"] // 2_000_000,
    script:
        "../scripts/return_laws.py"


rule accuracy_map:
    input:
        parameters=of_paper(PUBLISHED_PARAMETERS),
    output:
        frame=result("frames/figure_accuracy.csv"),
        facts=result("facts/figure_accuracy.json"),
    log:
        result("logs/accuracy_map.log"),
    params:
        code=code("accuracy_map.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        settings=SIMULATION["accuracy"],
    threads: 1
    resources:
        mem_mb=700,
        runtime=15,
    script:
        "../scripts/accuracy_map.py"


rule table_1_leads:
    input:
        parameters=of_paper(PUBLISHED_PARAMETERS),
        published=PUBLISHED,
    output:
        laguerre=result("frames/laguerre.csv"),
        laguerre_facts=result("facts/laguerre.json"),
        scenarios=result("frames/table_1_leads.csv"),
        cells=result("frames/table_1_leads_cells.csv"),
        facts=result("facts/table_1_leads.json"),
    log:
        result("logs/table_1_leads.log"),
    params:
        code=code("table_1_leads.py"),
        eta=SIMULATION["eta"],
        seed=SIMULATION["seed"],
        laguerre=SIMULATION["laguerre"],
    threads: 1
    resources:
        mem_mb=700,
        runtime=5,
    script:
        "../scripts/table_1_leads.py"
