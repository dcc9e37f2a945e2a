"""The optional study of parameter recovery: many simulated samples, one job for each batch."""

RECOVERY = config["recovery"]
PLANTED_FILES = parameter_files(RECOVERY["parameters"])
# Minutes for one sample of the paper's length, with room for a slow node.
MINUTES_PER_SAMPLE = {"vix": 0.2, "options": 3}
# The work in one batch, in samples of the paper's 8,064 days.
BATCH_SIZE = RECOVERY["samples_per_batch"] * RECOVERY["days"] / 8064


rule recovery_batch:
    input:
        planted=raw_inputs(PLANTED_FILES),
    output:
        result("recovery/batches/{target}_{batch}.csv"),
    log:
        result("logs/recovery_{target}_{batch}.log"),
    wildcard_constraints:
        target="vix|options",
        batch=r"\d+",
    params:
        code=code("additions/recovery_batch.py"),
        planted=contents(PLANTED_FILES),
        settings={key: RECOVERY[key] for key in ("parameters", "seed", "vix_error", "days", "samples_per_batch")},
        first_eta=config["estimation"]["first_eta"],
    resources:
        runtime=lambda wildcards: 5 + round(MINUTES_PER_SAMPLE[wildcards.target] * BATCH_SIZE),
    script:
        "../scripts/additions/recovery_batch.py"


rule recovery:
    input:
        batches=[
            result(f"recovery/batches/{target}_{batch}.csv")
            for target in RECOVERY["targets"]
            for batch in range(RECOVERY["batches"])
        ],
    output:
        report(result("recovery/summary.csv"), category="Recovery"),
    log:
        result("logs/recovery.log"),
    params:
        code=code("additions/recovery_summary.py"),
        level=RECOVERY["level"],
    script:
        "../scripts/additions/recovery_summary.py"
