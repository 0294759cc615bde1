"""Runs revisions inside the locked transaction that service.store.schema has opened."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
