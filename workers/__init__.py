"""Runs chunks on Ray. `orders` is what a scheduler needs to know of that.

Only the child processes of `cluster.node` and `pool.driver` import Ray, so that its
signal handlers, logging and sudden exits never reach the caller.
"""
