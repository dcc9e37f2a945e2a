from pathlib import Path

from dhng.job import job

from dhng.documents import load_document
from dhng.files import read_frame, read_json, write_text
from dhng.report.differences import load_known
from dhng.report.document import Document
from dhng.report.reference import agrees_with_reference
from dhng.report.run_results import RunResults, read_facts
from dhng.report.scorecard import read_numbers
from dhng.report.templates import Templates

with job(snakemake):
    files = snakemake.input
    params = snakemake.params
    facts = read_facts(files.facts)
    narrative = False
    if params.names["compare"] and "claims" in facts and files.reference and files.second_market:
        narrative = agrees_with_reference(Path(files.card).parent, Path(files.reference[0]).parent)
    if narrative:
        facts["second_market"] = read_json(files.second_market[0])
    estimated = set(read_frame(files.estimates)["fit"])
    run = RunResults(
        config=params.settings,
        card=read_numbers(files.card),
        cells=read_numbers(*files.cells),
        facts=facts,
        manifest=read_frame(files.manifest, dtype=str, keep_default_na=False),
        attrition=read_frame(files.attrition[0]) if files.attrition else None,
        images={Path(path).stem: Path(path) for path in files.images},
        absent=params.absent,
        failed_fits=[fit for fit in params.fits if fit not in params.absent and fit not in estimated],
        changed=params.changed,
        choices=load_document(files.choices)["conventions"],
        known=load_known(files.known, read_numbers(files.published)),
    )
    document = Document(Templates(Path(files.text).parent), run, params.names, narrative)
    write_text(snakemake.output.latex, document.latex())
    write_text(snakemake.output.html, document.html())
