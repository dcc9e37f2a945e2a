from pathlib import Path

from dhng.job import job

from dhng.files import write_frame, write_text
from dhng.report.further import further_numbers
from dhng.report.headline import headline
from dhng.report.run_results import read_facts
from dhng.report.scorecard import read_numbers
from dhng.report.templates import Templates

with job(snakemake):
    files = snakemake.input
    names = snakemake.params.names
    facts = read_facts(files.facts)
    card = read_numbers(files.card)
    write_text(snakemake.output.headline, headline(card, facts, names))
    write_frame(snakemake.output.numbers, further_numbers(facts))
    template = Path(files.template)
    readme = Templates(template.parent).render(
        template.name, made=snakemake.params.made, is_simulated=(card["basis"] == "simulated").any()
    )
    write_text(snakemake.output.readme, readme)
