"""Each SQL engine behind one call: load rows as the table `order`, run a query, return a frame."""

import contextlib
import getpass
import glob
import os
import shutil
import socket
import sqlite3
import subprocess
import tempfile
import time
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import psycopg
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pymysql

# No result may depend on the zone of the connection.
FAR_ZONE = "America/Los_Angeles"
TYPES = {
    "int64": "BIGINT",
    "double": "DOUBLE PRECISION",
    "float": "REAL",
    "bool": "BOOLEAN",
    "string": "TEXT",
    "large_string": "TEXT",
    "date32[day]": "DATE",
    "decimal128(38, 10)": "DECIMAL(38, 10)",
    "timestamp[us, tz=Europe/Warsaw]": "TIMESTAMPTZ",
}


def with_plain_types(table, *lacking):
    """The table as an engine would hold it that lacks some of "float", "bool", "timestamp" and "nan"."""
    for number, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
        if "float" in lacking and column.type == pa.float32():
            column = column.cast(pa.string()).cast(pa.float64())
        elif "bool" in lacking and column.type == pa.bool_():
            column = column.cast(pa.int64())
        elif "timestamp" in lacking and pa.types.is_timestamp(column.type):
            column = pc.local_timestamp(column)
        elif "nan" in lacking and column.type == pa.float64():
            column = pc.if_else(pc.is_finite(column), column, None)
        table = table.set_column(number, name, column)
    return table


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def through_cursor(cursor, mark, data, query, adapt=lambda value, _: value):
    table = pq.read_table(data)
    columns = ", ".join(
        '"{}" {}'.format(field.name.replace('"', '""'), TYPES[str(field.type)]) for field in table.schema
    )
    cursor.execute('DROP TABLE IF EXISTS "order"')
    cursor.execute(f'CREATE TABLE "order" ({columns})')
    rows = [list(map(adapt, row.values(), table.schema.types)) for row in table.to_pylist()]
    cursor.executemany(f'INSERT INTO "order" VALUES ({", ".join([mark] * table.num_columns)})', rows)
    cursor.execute(query)
    return pd.DataFrame(cursor.fetchall(), columns=[column[0] for column in cursor.description])


@contextlib.contextmanager
def sqlite():
    """It has neither dates, decimals nor 4-byte floats. The rows are read through a view, which has no row key."""

    def adapt(value, kind):
        if value is not None and str(kind) == "float":
            return float(str(np.float32(value)))
        return (
            value.isoformat() if hasattr(value, "isoformat") else float(value) if isinstance(value, Decimal) else value
        )

    def run(data, query):
        cursor = sqlite3.connect(":memory:").cursor()
        cursor.execute('CREATE VIEW seen AS SELECT * FROM "order"')
        return through_cursor(cursor, "?", data, query.replace('FROM "order" AS', "FROM seen AS"), adapt)

    yield run


@contextlib.contextmanager
def duck():
    def run(data, query):
        connection = duckdb.connect()
        connection.execute(f"SET TimeZone = '{FAR_ZONE}'")
        connection.execute('CREATE TABLE "order" AS SELECT * FROM read_parquet(?)', [str(data)])
        result = connection.execute(query)
        names = [column[0] for column in result.description]
        return result.df().set_axis(names, axis=1)

    yield run


@contextlib.contextmanager
def postgres_connection():
    """A temporary cluster on loopback. PostgreSQL refuses to run as root."""
    tools = os.path.dirname(max(glob.glob("/usr/lib/postgresql/*/bin/initdb")))
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        user = "postgres" if os.geteuid() == 0 else None
        if user:
            shutil.chown(folder, user)

        def call(tool, *arguments):
            command = [f"{tools}/{tool}", "-D", f"{folder}/db", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        call("initdb", "-U", "tester", "-A", "trust", "-E", "UTF8", "--locale", "C")
        call("pg_ctl", "-w", "-l", f"{folder}/log", "-o", f"-h 127.0.0.1 -p {port} -k {folder} -c jit=off", "start")
        try:
            with psycopg.connect(
                host="127.0.0.1", port=port, user="tester", dbname="postgres", autocommit=True, prepare_threshold=None
            ) as link:
                link.execute(f"SET TimeZone = '{FAR_ZONE}'")
                yield link
        finally:
            call("pg_ctl", "-m", "immediate", "stop")


@contextlib.contextmanager
def postgres():
    with postgres_connection() as link:
        yield lambda data, query: through_cursor(link.cursor(), "%s", data, query)


@contextlib.contextmanager
def mysql():
    """A temporary MariaDB, or the MySQL server that MYSQLD names. Its text compares without case or accents."""
    kinds = TYPES | {"float": "FLOAT", "timestamp[us]": "DATETIME"}

    def run(data, query):
        table, cursor = with_plain_types(pq.read_table(data), "timestamp", "nan"), link.cursor()
        columns = ", ".join(f"`{field.name}` {kinds[str(field.type)]}" for field in table.schema)
        cursor.execute("DROP TABLE IF EXISTS `order`")
        cursor.execute(f"CREATE TABLE `order` ({columns}) ENGINE MyISAM CHARSET utf8mb4")
        marks = ", ".join(["%s"] * table.num_columns)
        cursor.executemany(f"INSERT INTO `order` VALUES ({marks})", [list(row.values()) for row in table.to_pylist()])
        cursor.execute(query)
        return pd.DataFrame(list(cursor.fetchall()), columns=[column[0] for column in cursor.description])

    with tempfile.TemporaryDirectory() as folder:
        program, address = os.environ.get("MYSQLD"), f"{folder}/socket"
        options = ["--no-defaults", f"--datadir={folder}/db", f"--user={getpass.getuser()}"]
        setup = [program, *options, "--initialize-insecure"] if program else ["mariadb-install-db", *options]
        subprocess.run(setup, check=True, capture_output=True)
        options += ["--skip-networking", "--skip-grant-tables", f"--socket={address}", "--loose-mysqlx=0"]
        server = subprocess.Popen([program or "/usr/sbin/mariadbd", *options], stderr=subprocess.DEVNULL)
        try:
            while not os.path.exists(address):
                assert server.poll() is None, "the server did not start"
                time.sleep(0.1)
            with pymysql.connect(unix_socket=address, user="root") as link:
                link.query("CREATE DATABASE db")
                link.select_db("db")
                link.query("SET sql_mode = CONCAT(@@sql_mode, ',ONLY_FULL_GROUP_BY')")
                yield run
        finally:
            server.kill()
            server.wait()


@contextlib.contextmanager
def spark_session():
    from pyspark.sql import SparkSession

    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    with tempfile.TemporaryDirectory() as folder:
        builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.sql.warehouse.dir", folder)
        builder = builder.config("spark.sql.session.timeZone", FAR_ZONE)
        session = builder.config("spark.sql.shuffle.partitions", "2").getOrCreate()
        yield session
        session.stop()


@contextlib.contextmanager
def spark():
    with spark_session() as session:

        def run(data, query):
            session.read.parquet(str(data)).createOrReplaceTempView("`order`")
            result = session.sql(query)
            return pd.DataFrame([list(row) for row in result.collect()], columns=result.columns)

        yield run


ENGINES = {"sqlite": sqlite, "duckdb": duck, "postgres": postgres, "spark": spark, "mysql": mysql}
