"""How a plain compiler command links the installed library."""

from toolchain import execute, tool


def link_flags(prefix):
    hdf5 = execute([tool("pkg-config"), "--libs", "hdf5"]).stdout.split()
    return [*(f"-L{folder}" for folder in prefix.glob("lib*")), "-leostab_hdf5", "-leostab", *hdf5, "-pthread"]
