"""How a worker's DBOS reaches the database.

PgBouncer hands a connection to another client after each transaction, so nothing may be set on one
for longer. Left to itself, DBOS would set a timeout there, and listen for notifications.
"""

import sqlalchemy as sa
from dbos import DBOSConfig

from epredict.store.database import Database

_POOL_SIZE = 5
# A machine that freezes in a transaction must not keep its locks.
_TIMEOUT = "SET LOCAL idle_in_transaction_session_timeout = '60s'"


def connection_config(database: Database) -> DBOSConfig:
    connect_args = dict(database.connect_args)
    if database.is_sqlite:
        return {
            "system_database_url": database.full_url,
            "sys_db_pool_size": _POOL_SIZE,
            "db_engine_kwargs": {"connect_args": connect_args},
        }
    engine = sa.create_engine(
        database.url,
        pool_size=_POOL_SIZE,
        max_overflow=0,
        pool_pre_ping=True,
        connect_args=connect_args,
    )
    sa.event.listen(engine, "begin", _limit_idling)
    # Only messages and events between workflows are notified, and fits use neither.
    return {"system_database_engine": engine, "use_listen_notify": False}


def _limit_idling(connection: sa.Connection) -> None:
    if connection.get_execution_options().get("isolation_level") != "AUTOCOMMIT":
        connection.exec_driver_sql(_TIMEOUT)
