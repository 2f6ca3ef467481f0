"""Measuring a table against the physics."""
