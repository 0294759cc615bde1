"""The one loop that runs every model, and the back ends that compute many runs in one call."""
