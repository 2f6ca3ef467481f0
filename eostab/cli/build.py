"""`eostab build`: a config to a table."""

import os
import sys
from pathlib import Path

import click


@click.command("build")
@click.argument("config_path", metavar="CONFIG", type=click.Path(path_type=Path, readable=False))
@click.option("-o", "--output", metavar="FILE", help="The table to write, in place of the config's `output`.")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change one value of the config, as in grid.log_T.max=9; null removes a key. May be repeated.",
)
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Processes to use.  [default: all cores]")
@click.option("--scheduler", metavar="ADDRESS", help="Compute on the dask.distributed cluster at this address.")
@click.option("--restart", is_flag=True, help="Discard an unfinished build of this table, and start again.")
@click.option("--force", is_flag=True, help="Replace the output even if it is not an eostab table.")
@click.option("--dry-run", is_flag=True, help="Check the config, give nodes, size and time, and write nothing.")
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no summary.")
def command(
    config_path: Path,
    output: str | None,
    settings: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    restart: bool,
    force: bool,
    dry_run: bool,
    quiet: bool,
) -> None:
    """Build the table that a YAML config describes.

    An old table is replaced only when the new one is whole. If a build is stopped, the same command resumes it.
    """
    from eostab.generator.execution.threads import ONE_THREAD

    if "numpy" not in sys.modules:
        os.environ.update(ONE_THREAD)
    from eostab.config.table_config import load_config

    if jobs and scheduler is not None:
        raise click.UsageError("--jobs is for this machine; with --scheduler, the cluster's workers set the pace")
    config = load_config(config_path, settings)
    name = config.output if output is None else output
    if not name:
        raise click.ClickException(f"{config_path} has no 'output': add one, or pass -o FILE")

    from eostab.cli import build_report as report
    from eostab.generator import builder
    from eostab.generator.progress import ProgressBar
    from eostab.storage.writer import require_space

    path = builder.checked_output(name, config_path, force)
    if dry_run:
        plan = builder.plan_table(config, jobs)
        for line in report.dry_run_lines(plan, name, jobs):
            click.echo(line)
        require_space(path, plan.skeleton.size)
    elif quiet:
        builder.build_table(config, path, jobs=jobs, scheduler=scheduler, restart=restart)
    else:
        with ProgressBar() as bar:
            summary = builder.build_table(config, path, jobs=jobs, scheduler=scheduler, restart=restart, progress=bar)
        click.echo("\n".join(report.summary_lines(summary, name)))
