"""Looking at tables: the `ds.eos` accessor of xarray, plots, and measurements of a table's quality."""
