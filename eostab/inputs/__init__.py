"""The numbers that callers pass: their shapes, labels and units."""
