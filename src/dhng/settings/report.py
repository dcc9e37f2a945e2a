"""The settings of the tables, the figures and the report."""

from dhng.settings.section import Section, Text, setting


class ReportSettings(Section):
    """The tables, the figures and the report."""

    comparison: bool = setting(
        True,
        "If false, the published values, grades and banners are left out, so that exhibits can go into a"
        " paper.",
    )
    pdflatex: Text = setting("pdflatex", "The program that compiles report.pdf; without it there is no PDF.")
