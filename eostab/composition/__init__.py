"""Nuclides, their spellings, named networks, and compositions."""
