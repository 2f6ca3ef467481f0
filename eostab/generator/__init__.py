"""From a config to nodes, chunks and a table file."""
