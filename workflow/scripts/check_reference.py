from dhng.job import job, say

from dhng.errors import InputError
from dhng.report.pdf import faults
from dhng.report.reference import check

with job(snakemake):
    params = snakemake.params
    say(check(params.run, params.reference, params.market))
    tex_log = params.run / "logs" / "pdflatex.log"
    if params.has_pdf and (found := faults(tex_log.read_text(encoding="utf-8"))):
        raise InputError("\n  ".join([f"{tex_log}: the PDF has faults:", *found]))
