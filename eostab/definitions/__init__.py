"""The names that Python, C, Fortran and the files share: the quantities and the flags."""
