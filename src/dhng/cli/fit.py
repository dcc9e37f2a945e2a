"""dhng fit: estimate a model, and print its summary."""

import argparse

from tqdm import tqdm

from dhng.cli.observations import (
    add_arguments,
    given_settings,
    naming_files,
    read_observations,
    write_outputs,
)
from dhng.estimation.api import fit
from dhng.estimation.results.fit import load
from dhng.settings.estimation import Settings
from dhng.settings.section import choices

NOT_CONVERGED = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"A fit that does not converge is shown and saved as such; the exit code is {NOT_CONVERGED}."
    )
    add_arguments(parser)
    estimation = parser.add_argument_group("estimation")
    estimation.add_argument("--omega", choices=choices(Settings, "omega"), help="the variance's constant")
    estimation.add_argument(
        "--standard-errors",
        choices=choices(Settings, "standard_errors"),
        help="hac (the default) allows for autocorrelation, and sandwich does not",
    )
    estimation.add_argument("--hac-lags", type=int, metavar="DAYS", help="default: as the data decide")
    estimation.add_argument("--start-from", metavar="FILE", help="a saved fit, at which the optimiser starts")
    estimation.add_argument("--ar-order", type=int, metavar="P", help="the AR lags of log eta (default: 1)")
    estimation.add_argument("--ma-order", type=int, metavar="Q", help="the MA lags of log eta (default: 0)")
    estimation.add_argument("--max-iterations", type=int, metavar="N")
    estimation.add_argument("--quiet", action="store_true", help="show no progress")


def run(arguments: argparse.Namespace) -> int:
    more = ("omega", "standard_errors", "hac_lags", "ar_order", "ma_order", "max_iterations")
    settings = given_settings(arguments, *more)
    data = read_observations(arguments, use_vix=arguments.model != "hng")
    if arguments.start_from:
        data["start"] = load(arguments.start_from)
    layout = "fitting: iteration {n}{postfix} [{elapsed}]"
    with tqdm(bar_format=layout, delay=3, mininterval=1, disable=arguments.quiet) as bar:

        def progress(loglik: float) -> None:
            bar.set_postfix_str(f"log-likelihood {loglik:,.2f}", refresh=False)
            bar.update()

        with naming_files(arguments):
            result = fit(**data, model=arguments.model, progress=progress, **settings)
    print(result.summary())
    write_outputs(arguments, result)
    return 0 if result.converged else NOT_CONVERGED
