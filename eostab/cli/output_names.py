"""Refuses an output whose name promises another format, or that would destroy an input or a table."""

import os
import stat
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from eostab.errors import InputError

# Any other suffix, such as .txt or .dat, promises nothing.
_SUFFIXES = {
    "CSV": "csv",
    "JSON": "json",
    "a config": "yaml yml",
    "a table": "nc nc4 cdf netcdf h5 hdf hdf5 he5",
    "a build's working file": "partial journal",
    "tab-separated values": "tsv",
    "a spreadsheet": "xls xlsx xlsm xlsb ods numbers",
    "a compressed file": "gz bz2 xz zst zip tar tgz 7z",
    "a picture": "png pdf svg eps ps jpg jpeg webp gif tif tiff",
    "a binary data file": "npy npz pkl pickle parquet feather arrow fits mat zarr db sqlite",
    "another text format": "toml xml html htm jsonl ndjson ecsv md tex doc docx odt rtf",
    "source code": "py ipynb c h cpp f f90 sh",
}
_PICTURES = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "webp")
_PROMISES = {f".{suffix}": kind for kind, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}


def require_fitting_suffix(output: Path, content: str, remedy: str) -> None:
    """`content` is what will be written, as `_SUFFIXES` calls it if it is there. Through a link, both names count."""
    # /dev/stdout is a link to a file that the shell opened, and the name of that file is not checked.
    is_stream = output.parts[:2] in (("/", "dev"), ("/", "proc"))
    for path in (output, output if is_stream else Path(os.path.realpath(output))):
        if (promised := _PROMISES.get(path.suffix.lower(), content)) != content:
            raise InputError(f"cannot write {content} to {path}: that name stands for {promised}; {remedy}")


def picture_format(output: Path) -> str:
    """The format that a picture's name asks for."""
    name = output.suffix.lower().removeprefix(".")
    if name not in _PICTURES:
        raise InputError(f"cannot draw to {output}: its name must end in .{', .'.join(_PICTURES)}")
    return name


def refuse_replacing_binary(output: Path) -> None:
    """A table may have any name, so look at what is there."""
    from eostab.text.decoding import open_text

    if output.is_file():
        try:
            with suppress(OSError), output.open("rb") as file:
                open_text(file)
        except InputError as error:
            raise InputError(f"will not replace {output} with text ({error}); choose another name") from None


def _identity(file: Path | IO[Any] | None) -> tuple[int, int] | None:
    """What tells an ordinary file from all others, under any name or as a redirected stream."""
    with suppress(OSError, ValueError):
        if file is not None:
            status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
            return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
    return None


def refuse_overwriting(output: Path | IO[Any], *inputs: Path | IO[Any] | None) -> None:
    if (identity := _identity(output)) and identity in map(_identity, inputs):
        name = f"the output {output}" if isinstance(output, Path) else "the file behind standard output"
        raise InputError(f"{name} is also an input; choose another name")
