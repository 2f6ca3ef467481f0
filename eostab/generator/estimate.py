"""How long a build will take, from the time that this machine needs for a few of its chunks."""

import time
from collections.abc import Sequence

from eostab.generator.chunks import Chunk

_SAMPLES = 2


def _seconds(chunk: Chunk) -> float:
    started = time.process_time()
    chunk.compute()
    return time.process_time() - started


def core_seconds(chunks: Sequence[Chunk]) -> float:
    """The time to compute all the chunks on one core."""
    total = 0.0
    for kind in {type(chunk) for chunk in chunks}:
        alike = [chunk for chunk in chunks if type(chunk) is kind]
        # The cost of the electrons varies with density, so the samples come from different parts of the table.
        picks = {len(alike) * (2 * sample + 1) // (2 * _SAMPLES) for sample in range(_SAMPLES)}
        per_point = sum(_seconds(alike[pick]) for pick in picks) / sum(alike[pick].points for pick in picks)
        total += per_point * sum(chunk.points for chunk in alike)
    return total
