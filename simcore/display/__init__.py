"""How numbers, tables and pictures look. Only drawing loads matplotlib."""
