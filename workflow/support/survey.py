"""The survey of the data folder, which is kept between runs, since making it means reading the files."""

import warnings

from dhng.settings.config import Config
from dhng.study.available import Survey


def survey_folder(settings: Config) -> Survey:
    from dhng.study.run_inputs import plan_inputs

    with warnings.catch_warnings(record=True) as caught:
        survey = plan_inputs(settings).survey()
    survey.notices.extend(f"warning: {warning.message}" for warning in caught)
    return survey
