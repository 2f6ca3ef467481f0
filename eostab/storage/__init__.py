"""The layout of table files, and exports to other formats."""
