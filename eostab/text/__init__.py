"""Text and numbers as people and their programs write them. Configs and data files are both read through here."""
