"""Users' own code: reading it, naming it by a hash, and loading exactly what was hashed."""
