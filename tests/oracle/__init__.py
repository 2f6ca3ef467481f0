"""The equation of state in 80-digit arithmetic, which writes tests/reference/. It shares no code with eostab.

In these files "the paper" is Potekhin & Chabrier, Phys. Rev. E 62, 8554 (2000). README.md has the other sources.
"""
