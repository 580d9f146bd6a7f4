"""Parsing the command line."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from projavg._model.messages import InputError

_EXAMPLES = """\
examples:
  projavg run                               the demo, a fictional state
  projavg init precincts.gpkg plans.jsonl   draft study.yaml from your own files
  projavg run study.yaml                    tables, figures and report.html
"""
_RUN_EXAMPLES = """\
Anything after -- goes to Snakemake.

examples:
  projavg run study.yaml --levels 0.01 0.02 0.05
  projavg run alarm:OR alarm:NC -- --keep-going
  projavg run alarm:all --slurm
  projavg run study.yaml -- --unlock        after a killed run
"""


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    split = given.index("--") if "--" in given and given[0] == "run" else len(given)
    options = _parser().parse_args(given[:split])
    try:
        if options.command == "run":
            from projavg._commands.run import run

            return run(options, given[split + 1 :])
        if options.command == "init":
            from projavg._commands.init import init

            return init(options)
        from projavg._commands.check import check

        return check(options)
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    raw = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        "projavg",
        description="Compare a districting plan with an ensemble, precinct by precinct.",
        epilog=_EXAMPLES,
        formatter_class=raw,
    )
    parser.add_argument("--version", action="version", version=f"projavg {version('projavg')}")
    commands = parser.add_subparsers(
        dest="command", required=True, title="commands", metavar="COMMAND"
    )
    study_help = "a study file, demo, oregon, alarm:XX or alarm:all"
    alarm_help = "where ALARM's files are kept (default: data/alarm)"

    about = "run studies, making only what is missing or out of date"
    run = commands.add_parser(
        "run", help=about, description=about, epilog=_RUN_EXAMPLES, formatter_class=raw
    )
    run.add_argument("studies", nargs="*", metavar="STUDY", help=f"{study_help} (default: demo)")
    run.add_argument("--results", metavar="DIR", help="where to write (default: results)")
    run.add_argument(
        "--levels", nargs="+", metavar="LEVEL", help="pFDR levels (default: 0.01 0.05)"
    )
    run.add_argument(
        "--procedure",
        choices=["st", "bh", "calibrated"],
        help="for the maps and q (default: st, the paper's)",
    )
    run.add_argument(
        "--alternative", choices=["two-sided", "greater", "less"], help="(default: two-sided)"
    )
    run.add_argument("--seed", help="for the lineup and for sampling (default: 2024)")
    run.add_argument("--alarm-dir", metavar="DIR", help=alarm_help)
    run.add_argument("--cores", metavar="N", help="how many to use (default: all)")
    run.add_argument("--slurm", action="store_true", help="submit the jobs to a SLURM cluster")

    about = "draft a study file from a map and an ensemble, and list what was guessed"
    init = commands.add_parser("init", help=about, description=about)
    init.add_argument(
        "map", type=Path, metavar="MAP", help="shapefile, GeoPackage, .rds, dual graph, table..."
    )
    init.add_argument(
        "ensemble",
        type=Path,
        nargs="*",
        metavar="ENSEMBLE",
        help="a file for each chain; with none, the study samples its own plans",
    )
    init.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("study.yaml"),
        metavar="FILE",
        help="the file to write (default: study.yaml)",
    )
    init.add_argument("--id", metavar="COLUMN", help="the map's precinct IDs")
    init.add_argument(
        "--join",
        type=Path,
        action="append",
        default=[],
        metavar="TABLE",
        help="more columns, such as votes",
    )
    init.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="PLAN",
        help="a map column, reference plan or assignment file",
    )
    init.add_argument(
        "--graph", type=Path, metavar="FILE", help="the dual graph that gives the plans' order"
    )
    init.add_argument(
        "--stats", type=Path, metavar="FILE", help="the ensemble's district statistics"
    )

    about = "read all of a study's files and report every problem, writing nothing"
    check = commands.add_parser("check", help=about, description=about)
    check.add_argument("studies", nargs="+", metavar="STUDY", help=study_help)
    check.add_argument("--alarm-dir", metavar="DIR", help=alarm_help)
    return parser
