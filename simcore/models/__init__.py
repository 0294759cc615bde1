"""The built-in models, and the registry that also finds those of other packages."""
