"""The typed client of the service, and the service it embeds when given no URL."""
