"""The optional study of parameter recovery: many simulated samples, one job for each batch."""

RECOVERY = config["recovery"]
RECOVERED = shipped(RECOVERY["parameters"])
# Minutes for one sample of the paper's length, with room for a slow node.
MINUTES_PER_SAMPLE = {"vix": 0.2, "options": 3}
BATCH_LENGTH = RECOVERY["samples_per_batch"] * RECOVERY["days"] / 8064


rule recovery_batch:
    input:
        planted=raw_inputs([RECOVERED]),
    output:
        result("recovery/batches/{target}_{batch}.csv"),
    log:
        result("logs/recovery_{target}_{batch}.log"),
    wildcard_constraints:
        target="vix|options",
        batch=r"\d+",
    params:
        code=code("recovery_batch.py"),
        planted=contents([RECOVERED]),
        settings={key: RECOVERY[key] for key in ("seed", "vix_error", "days", "samples_per_batch")},
        first_eta=config["estimation"]["first_eta"],
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda wildcards: 5 + round(MINUTES_PER_SAMPLE[wildcards.target] * BATCH_LENGTH),
    script:
        "../scripts/recovery_batch.py"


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
        code=code("recovery_summary.py"),
        level=RECOVERY["level"],
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    script:
        "../scripts/recovery_summary.py"
