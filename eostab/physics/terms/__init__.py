"""The terms of the free energy."""
