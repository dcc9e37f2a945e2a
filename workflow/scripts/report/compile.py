from dhng.job import job, say

from dhng.report.pdf import compile_pdf

with job(snakemake):
    source = snakemake.input.source
    target = snakemake.output[0]
    for fault in compile_pdf(source, target, snakemake.log.tex, snakemake.params.pdflatex):
        say(f"warning: {source}: {fault}")
