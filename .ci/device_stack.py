"""Usage: device_stack.py REPORT PTX [BYTES]

Checks EOSTAB_DEVICE_STACK_BYTES against the deepest chain of calls in the PTX. REPORT is what `nvcc -Xptxas -v`
prints. It has each function's frame, but its own total leaves out calls through pointers. BYTES is what the
caller of eostab may take on top.
"""

import re
import sys
from functools import cache
from pathlib import Path

# A search samples its path through a pointer, and a path along a contour runs one more search across the contour.
NESTED_SEARCHES = 2

report, ptx = (Path(name).read_text("utf-8") for name in sys.argv[1:3])
for_caller = int(sys.argv[3]) if len(sys.argv) > 3 else 0
frames = {name: int(size) for name, size in re.findall(r"properties for (\S+)\s+(\d+) bytes stack frame", report)}
# A definition runs from its name to the brace in the first column that closes it. A declaration has no body.
bodies = dict(re.findall(r"\.(?:func|entry)\s+(?:\([^)]*\)\s*)?(\w+)\([^;{]*\n\{\n(.*?)\n\}\n", ptx, re.DOTALL))
callees = {
    name: set(re.findall(r"\bcall(?:\.uni)?\s+(?:\(\w+\),\s*)?([\w%]+),", body)) for name, body in bodies.items()
}
pointed_at = set(re.findall(r"mov\.[ub]64\s+%\w+, (\w+);", ptx)) & set(bodies)
if not pointed_at:
    sys.exit("the PTX seems to have no function pointers, so this script has misread it")


@cache
def deepest(function: str, searches_left: int) -> int:
    below = [deepest(callee, searches_left) for callee in callees[function] & set(bodies)]
    if searches_left and any(callee.startswith("%") for callee in callees[function]):
        below += [deepest(callee, searches_left - 1) for callee in pointed_at]
    return frames[function] + max(below, default=0)


[kernel] = re.findall(r"\.entry\s+(\w+)", ptx)
needed = deepest(kernel, NESTED_SEARCHES)
header = (Path(__file__).parent.parent / "eostab" / "runtime" / "native" / "eostab_inline.h").read_text("utf-8")
promised = int(re.findall(r"#define EOSTAB_DEVICE_STACK_BYTES (\d+)", header)[0]) + for_caller
[(registers, reported)] = re.findall(r"Used (\d+) registers.* (\d+) bytes cumulative", report)
print(f"{registers} registers; stack: {reported} bytes by ptxas, at most {needed} in truth, {promised} asked for")
if needed > promised:
    sys.exit("raise EOSTAB_DEVICE_STACK_BYTES in eostab_inline.h, and the figures in docs/tasks/c-and-fortran.md")
