# How the Snakemake workflow catalogue tells its readers to run this workflow.
usage:
  mandatory-flags:
    desc: >-
      No flag is needed, but the jobs run in Snakemake's own environment, which must have Python 3.11 to 3.13
      and the dhng package of the same release: pip install git+URL@TAG, with the address and tag that you
      deploy. `dhng download` then fetches the public data. Without data, everything is simulated.
    flags: ""
  software-stack-deployment:
    conda: false  # the Snakefile itself imports dhng, so no rule has an environment of its own
    apptainer: false
    apptainer+conda: false
  report: true
