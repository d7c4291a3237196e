"""Work in other processes: the pool, its jobs, and Dask clusters."""
