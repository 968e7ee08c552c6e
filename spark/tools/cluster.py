"""A Spark on this machine that listens on loopback only."""

import os
import sys

import pyspark
from pyspark.sql import SparkSession


def start_cluster(master, settings=None):
    """Executors get the native tier as the manual tells users to give it: through NODE_PATH."""
    os.environ.update(
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_SCALA_VERSION="2.13",
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        PYSPARK_PYTHON=sys.executable,
    )
    defaults = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.driver.host": "127.0.0.1",
        "spark.network.timeout": "600s",
        "spark.python.authenticate.socketTimeout": "300s",
        "spark.sql.shuffle.partitions": "2",
        "spark.executorEnv.PYTHONPATH": os.environ["PYTHONPATH"],
        "spark.executorEnv.NODE_PATH": os.environ["GDAL_ASYNC_HOME"],
    }
    return SparkSession.builder.master(master).config(map={**defaults, **(settings or {})}).getOrCreate()
