"""`eostab init`: write one of the example configs."""

from pathlib import Path

import click


@click.command("init")
@click.argument("name", required=False)
@click.option("-o", "--output", metavar="FILE", help="Where to write it; - for standard output.  [default: NAME.yaml]")
@click.option("--force", is_flag=True, help="Replace a file that is already there.")
def command(name: str | None, output: str | None, force: bool) -> None:
    """Write an example config to start from. With no NAME, list them."""
    import shlex

    from eostab.cli.output_names import require_fitting_suffix
    from eostab.config.shipped import shipped_configs
    from eostab.errors import did_you_mean

    configs = shipped_configs()
    if name is None:
        for known, text in configs.items():
            click.echo(f"{known:20}{text.splitlines()[0].removeprefix('# ')}")
        return
    key = name.lower().removesuffix(".yaml").replace("-", "_")
    if key not in configs:
        hint = did_you_mean(key, configs) or f"; the names are {', '.join(configs)}"
        raise click.ClickException(f"there is no config {name!r}{hint}")
    if output == "-":
        click.echo(configs[key], nl=False)
        return

    path = Path(output or ".")
    if path.is_dir() or str(output).endswith("/"):
        path /= f"{key}.yaml"
    require_fitting_suffix(path, "a config", "end it in .yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("w" if force else "x", encoding="utf-8") as file:
            file.write(configs[key])
    except FileExistsError:
        raise click.ClickException(f"{path} already exists; pass --force to replace it, or -o FILE") from None
    click.echo(f"Wrote {path}. Build it with: eostab build {shlex.quote(str(path))}")
