"""80-digit numbers, in an mpmath context of their own so that other tests keep their precision."""

import mpmath

mp = mpmath.mp.clone()
mp.dps = 80


def ratio(numerator, denominator):
    """A fraction such as 5/3, to all digits."""
    return mp.mpf(numerator) / denominator
