"""Checks the wheel and the source archive in a folder against the files that git tracks."""

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

folder = Path(sys.argv[1])
(wheel,) = folder.glob("*-cp311-abi3-*manylinux_2_17_*.whl")
(source,) = folder.glob("*.tar.gz")
tracked = set(subprocess.check_output(["git", "ls-files", "-z"], text=True).split("\0")) - {""}

with zipfile.ZipFile(wheel) as archive:
    in_wheel = {name for name in archive.namelist() if not name.endswith("/") and ".dist-info/" not in name}
with tarfile.open(source) as archive:
    in_source = {name.partition("/")[2] for name in archive.getnames()}

for_wheel = {name for name in tracked if name.startswith("eostab/")}
for_wheel |= {f"eostab/{name}" for name in tracked if name.startswith("configs/")}
for_wheel = for_wheel - {"eostab/runtime/_kernel.c"} | {"eostab/runtime/_kernel.abi3.so"}
problems = [
    *(f"the wheel lacks {name}" for name in for_wheel - in_wheel),
    *(f"the wheel has {name}, which git does not track" for name in in_wheel - for_wheel - tracked),
    *(f"the source archive lacks {name}" for name in tracked - in_source if not name.startswith(".git")),
]
if problems:
    sys.exit("\n".join(sorted(problems)))
print(f"{wheel.name} and {source.name} are complete")
