"""The command that makes the paper's figures and tests its claims."""

from pathlib import Path

import click

from chemosweep.cli import say
from chemosweep.cli.options import Connection, reported_outputs, service_options, workers_option
from chemosweep.paper import LAST_FIGURE, LATTICE_PRECISION


@click.command()
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help="Folder for the figures, their data, the sweep files and the report.",
)
@click.option(
    "--figure",
    "figures",
    multiple=True,
    type=click.IntRange(1, LAST_FIGURE),
    metavar="N",
    help="Make only this figure; may be repeated.",
)
@click.option("--full", is_flag=True, help="Give the lone disk the paper's box too, at more cost.")
@click.option(
    "--precision",
    type=float,
    default=LATTICE_PRECISION,
    show_default=True,
    metavar="ERROR",
    help="Relative error of a lattice MFPT. Every sweep's errors shrink in proportion.",
)
@click.option(
    "--choices",
    is_flag=True,
    help="Try each claim that does not hold again, over what the paper leaves open.",
)
@workers_option
@service_options
def paper(
    out: Path,
    figures: tuple[int, ...],
    full: bool,
    precision: float,
    choices: bool,
    workers: int | None,
    connection: Connection,
) -> None:
    """Make the paper's figures and test its claims.

    The paper is Wysocki, Meyer and Rieger, arXiv:2409.04262v2. Only chunks that the database
    lacks are computed, so a run that was stopped goes on. A claim that does not hold is a
    result, and leaves the exit status at 0.
    """
    from chemosweep.paper import report
    from chemosweep.paper.making import Reproduction
    from chemosweep.paper.verdicts import DEPENDS, Verdict
    from chemosweep.terminal.tables import table_width, wrapped

    numbers = sorted(set(figures) or range(1, LAST_FIGURE + 1))
    with reported_outputs() as outputs:
        work = Reproduction(out.expanduser(), numbers, full, precision, outputs, say)
        files = work.write_sweep_files()
        with connection.open(workers=workers, expect_work=True) as client:
            try:
                findings = work.run(client, files, choices=choices)
            except KeyboardInterrupt:
                own = connection.embedded
                state = "Finished chunks are stored" if own else "The service goes on"
                say(f"\nStopping. {state}, and the same command again takes up the work.")
                raise
        width = len(DEPENDS if choices else Verdict.FAILS)
        for finding in findings:
            start = f"{finding.claim.figure:2}  {finding.conclusion:{width}}  "
            line = start + report.statement(finding)
            click.echo(wrapped(line, table_width(), indent=" " * len(start)))
        if findings:
            click.echo(f"\n{report.summary(findings)}")
