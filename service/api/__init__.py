"""The HTTP routes. `app` joins them, and `access` guards them all."""
