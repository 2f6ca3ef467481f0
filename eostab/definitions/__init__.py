"""What Python, C, Fortran and the manual share. tools/generate.py writes it into the other three."""
