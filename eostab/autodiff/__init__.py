"""Taylor series, and the helpers that keep digits. Nothing here knows any physics."""
