"""`eostab sdk`: write out the C and Fortran sources."""

from pathlib import Path

import click

# Compiling inside a checkout leaves these among the sources. They are not copied.
_PRODUCT_SUFFIXES = {".o", ".a", ".so", ".mod", ".pyc"}


@click.command("sdk")
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
@click.option("--force", is_flag=True, help="Replace files in DIRECTORY that differ from this version's.")
def command(directory: Path, force: bool) -> None:
    """Write the C and Fortran sources to DIRECTORY.

    They come with a CMake project, and with adapters for host codes. If a file of the same name is there and differs,
    nothing is written.
    """
    import shlex

    files = {directory / name: content for name, content in _sources().items()}
    _refuse_obstacles(list(files))
    changed = [path for path, content in files.items() if path.exists() and path.read_bytes() != content]
    if changed and not force:
        others = f" (as do {len(changed) - 1} more)" if changed[1:] else ""
        raise click.ClickException(
            f"{changed[0]} already exists and differs{others}; pass --force to replace it, or name another folder"
        )
    for path, content in files.items():
        if path in changed or not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            # Writing through a link would change a file outside the folder.
            path.unlink(missing_ok=True)
            path.write_bytes(content)
    for stray in sorted(set((directory / "kernel").glob("*.c")) - set(files)):
        click.echo(f"Warning: {stray} is no part of this version, but would be compiled with it; remove it", err=True)

    source, build = shlex.quote(str(directory)), shlex.quote(str(directory / "build"))
    click.echo(f"Wrote {len(files)} files to {directory}. Build and install them with:")
    click.echo(f"  cmake -S {source} -B {build} -DCMAKE_INSTALL_PREFIX=$HOME/.local")
    click.echo(f"  cmake --build {build} --target install")


def _sources() -> dict[Path, bytes]:
    from importlib.metadata import distributions

    native = Path(__file__).parent.parent / "runtime" / "native"
    build_folders = {cache.parent for cache in native.glob("*/CMakeCache.txt")}
    sources = {
        path.relative_to(native): path.read_bytes()
        for path in sorted(native.rglob("*"))
        if path.is_file() and path.suffix not in _PRODUCT_SUFFIXES and build_folders.isdisjoint(path.parents)
    }
    checkout = native.parents[2]
    if (checkout / "pyproject.toml").exists() and (checkout / "LICENSE").exists():
        sources[Path("LICENSE")] = (checkout / "LICENSE").read_bytes()
    for installed in distributions(name="eostab"):
        if licence := installed.read_text("licenses/LICENSE"):
            sources[Path("LICENSE")] = licence.encode()
    return sources


def _refuse_obstacles(paths: list[Path]) -> None:
    for path in paths:
        if path.exists() and not path.is_file():
            raise click.ClickException(f"{path} is in the way: it is not an ordinary file")
        for folder in path.parents:
            if folder.exists() and not folder.is_dir():
                raise click.ClickException(f"{folder} is in the way: it is not a folder")
