"""A lookup as the commands make it: named inputs in, named results out. It knows nothing of files."""
