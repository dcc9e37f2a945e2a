# Snakemake reads this profile unasked, so that a killed run is resumed by the command that began it.
rerun-incomplete: true
nolock: true  # the workflow locks its results folder itself
