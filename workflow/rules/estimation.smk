"""The nine fits, with their daily series. A fit's name is <model>_<target>_<window>."""

MODELS = ["chng_vix", "chng_opt", "dhng_vix", "dhng_opt"]
FULL = [f"{model}_full" for model in MODELS]
EARLY = [f"{model}_early" for model in MODELS]
VIX_FULL = ["chng_vix_full", "dhng_vix_full"]
VIX_EARLY = ["chng_vix_early", "dhng_vix_early"]
FITS = [*FULL, *EARLY, "auxiliary_opt_full"]
# Each job's fits, the data that they need, and its priority. Starting a job takes as long as a fit, so fits
# share one. Other jobs come between the first fit to options and the rest, which then find its code compiled.
FIT_JOBS = {
    "fit_options_full": (["chng_opt_full", "dhng_opt_full"], ["options"], 40),
    "fit_vix_full": (VIX_FULL, ["vix"], 35),
    "fit_vix_early": (VIX_EARLY, ["vix", "split"], 35),
    "fit_options_early": (["chng_opt_early", "dhng_opt_early"], ["split", "options_before_split"], 25),
    "fit_auxiliary": (["auxiliary_opt_full"], ["options"], 25),
}
ARMA_ORDER = config["estimation"]["ar_order"] + config["estimation"]["ma_order"]


for job_name, (fit_names, fit_needs, fit_priority) in FIT_JOBS.items():

    rule:
        name:
            job_name
        input:
            needs([*fit_names, *(f"{name}_days" for name in fit_names)], *fit_needs),
            market=result("data/market.parquet"),
            options=[] if "vix" in fit_needs else result("data/options.parquet"),
        output:
            fits=[result(f"fits/{name}.json") for name in fit_names],
            days=[result(f"series/{name}_days.parquet") for name in fit_names],
        log:
            result(f"logs/{job_name}.log"),
        params:
            code=code("fit.py"),
            sample=config["sample"] if "split" in fit_needs else sample("start", "end"),
            estimation=literal(config["estimation"]),
            law=LAW,
        priority: fit_priority
        resources:
            runtime=20 * ARMA_ORDER**2,
        script:
            "../scripts/fit.py"


rule fits:
    input:
        available([result(f"fits/{name}.json") for name in FITS]),


# Table 1 and Figures 2 to 4 are simulated at the published values, or else at this run's estimates.
SIMULATION = config["simulation"]
if SIMULATION["parameters"] == "published":
    SIMULATION_PARAMETERS = []
    SIMULATION_NEEDS = []
else:
    SIMULATION_PARAMETERS = result("facts/simulation_parameters.json")
    SIMULATION_NEEDS = ["simulation_parameters"]


rule simulation_parameters:
    input:
        needs("simulation_parameters", ("options", "vix")),
        **fit_files(["dhng_opt_full", "dhng_vix_full"]),
    output:
        result("facts/simulation_parameters.json"),
    log:
        result("logs/simulation_parameters.log"),
    params:
        code=code("simulation_parameters.py"),
        sample=sample("start", "end"),
    priority: 45
    script:
        "../scripts/simulation_parameters.py"
