"""The quantities to which a tolerance can apply."""

MEASURED = ("pressure", "energy", "entropy", "cv", "chi_rho", "chi_T", "gamma1")
