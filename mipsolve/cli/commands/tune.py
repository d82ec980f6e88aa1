"""mipsolve tune"""

from typing import Any

import click

from mipsolve.cli.exits import BAD_INPUT, INTERRUPTED
from mipsolve.cli.help import option, subcommand
from mipsolve.cli.options import FILE, file_option, json_option, max_size_option, relax_option, sense_option

EXAMPLES = """
mipsolve tune plans/ --time-limit 600 --output best.toml
mipsolve tune monday.lp tuesday.lp --time-limit 3600 --run-limit 30 --gap 0.01
mipsolve wednesday.lp --options best.toml
"""


@subcommand("tune", EXAMPLES)
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(readable=False))
@relax_option
@sense_option
@max_size_option
@option("Limits", "--time-limit", type=float, default=60.0, metavar="S", help="Seconds for the whole tuning (60).")
@option("Limits", "--run-limit", type=float, metavar="S", help="Seconds for one solve. Default: a fortieth of those.")
@option("Limits", "--gap", type=float, metavar="G", help="Relative gap that counts as optimal.")
@option("Search", "--options", type=FILE, metavar="FILE", help="Options to start from, and to compare with.")
@option("Search", "--seeds", type=int, default=10, metavar="N", help="Most seeds to choose by, and to measure by (10).")
@option("Search", "--seed", type=int, metavar="N", help="The first of them (0).")
@option("Search", "--threads", type=int, metavar="N", help="Of each solve. Default: as for solve.")
@file_option("Output", "--output", "Write the options to use, for --options.")
@json_option
def command(
    paths: tuple[str, ...], max_size: float | None, output_file: str | None, json_file: str | None, **given: Any
) -> int:
    """Find options that suit a family of models.

    Tries strategies and switches on the models in the files and folders, over several seeds. The best setting is then
    measured against the default on other seeds, and is kept only if it holds up there.
    """
    from mipsolve import api
    from mipsolve.cli.batching import find_models
    from mipsolve.cli.outputs import check_outputs, log_stream, uninterrupted, write_each
    from mipsolve.formats.files import write_atomically
    from mipsolve.report.json import to_json
    from mipsolve.report.tuning import TuningLog, tuning_record

    outputs, files = {"--output": output_file, "--json": json_file}, find_models(paths)
    check_outputs(outputs, files)
    log = TuningLog(log_stream(outputs))
    tuning = api.tune([api.read(path, max_size=max_size) for path in files], listener=log, **given)
    with uninterrupted():
        record = to_json(tuning_record(tuning, files))
        saved = write_each([(output_file, tuning.write), (json_file, lambda path: write_atomically(path, record))])
    log.sum_up(tuning)
    return INTERRUPTED if tuning.interrupted else 0 if saved else BAD_INPUT
