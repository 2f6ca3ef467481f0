"""The ways to run a build's chunks: in this process, in a pool, or on a Dask cluster."""
