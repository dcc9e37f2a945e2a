from dhng.job import job

from dhng.files import write_frame
from dhng.study.run_files import open_run
from dhng.study.section5_economy.eta_series import daily_eta, monthly_eta

with job(snakemake):
    run = open_run(snakemake.input, snakemake.params.sample)
    daily = daily_eta(run, snakemake.params.returns)
    write_frame(snakemake.output.daily, daily)
    write_frame(snakemake.output.monthly, monthly_eta(daily))
