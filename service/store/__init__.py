"""Everything the service remembers, in SQLite or PostgreSQL."""
