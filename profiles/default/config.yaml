# Snakemake reads this profile unasked.
logger: dhng  # a short console; --verbose gives Snakemake's own
rerun-incomplete: true  # a killed run is resumed by the command that began it
nolock: true  # the workflow locks its results folder itself, so a killed run needs no unlocking
rerun-triggers: [mtime, params, input, software-env]  # each rule's parameter `code` stands for its code
scheduler: greedy  # the default one needs a solver, which has no build for Apple silicon
