"""Keeps numerical libraries to one thread: a build is parallel by chunks, and its rounding must not vary."""

# These take effect only if they are set before numpy is imported.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
