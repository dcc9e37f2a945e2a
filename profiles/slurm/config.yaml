# snakemake --profile profiles/slurm
executor: slurm
jobs: 50
cores: 400  # over all jobs at once
latency-wait: 60  # for shared file systems
scheduler: greedy  # the default one needs a solver
# A rule that needs more says so. These are not in profiles/default, where they would displace the account
# and the partition that a user's own profile gives.
default-resources:
  mem_mb: 1500  # this includes the two Snakemake processes that surround each job
  runtime: 20  # minutes
