from small_tables import small_table  # noqa: F401
