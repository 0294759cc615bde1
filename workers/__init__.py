"""Ray actors that compute chunks, the pool that feeds them, and starting or joining Ray.

Only `workers.node`, `workers.driver` and `workers.ray_actors` import Ray. They run in a child
process, so that Ray's signal handlers, logging and sudden exits never reach the caller.
"""
