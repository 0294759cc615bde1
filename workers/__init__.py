"""Computes runs on Ray. A scheduler needs only `orders.py` and `pool/ray_pool.py`.

Only the child processes `cluster.node` and `pool.driver` import Ray, so that Ray's signal
handlers, logging and sudden exits never reach the caller.
"""
