from dhng.job import job

import pandas as pd

from dhng.files import write_frame
from dhng.io.catalogue import Catalogue
from dhng.io.market import build_side_series
from dhng.io.vendors.minneapolis import build_densities
from dhng.settings.config import checked_config

with job(snakemake):
    params = snakemake.params
    output = snakemake.output
    listed = Catalogue(params.folder, checked_config(params.settings), params.files["paths"])
    skew, of_skew = build_side_series(listed, ["skew"])
    densities, of_densities = build_densities(listed.tables("densities"), listed.folder)
    write_frame(output.skew, skew)
    write_frame(output.densities, densities)
    write_frame(output.manifest, pd.concat([of_skew, of_densities]))
