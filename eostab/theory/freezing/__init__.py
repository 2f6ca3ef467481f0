"""Phase diagrams of freezing mixtures, by the common tangent to the fitted free energies of liquid and crystal."""
