from species_tables import network_table  # noqa: F401
