"""A sweep as plain data: its spec, the replies that describe it, and its exports.

The client and the service share this layer. It lies here because the client runs in a user's
process, where the names `service` and `workers` may mean the user's own code.
"""
