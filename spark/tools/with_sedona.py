"""A cluster with Sedona under its own names, and ours under the prefix `rw_`."""

import os
import tempfile

from cluster import start_cluster

from rasterwright_spark import register

JARS = [jar for jar in os.environ["SEDONA_JARS"].split(",") if jar]
HAS_SEDONA = any("sedona" in os.path.basename(jar) for jar in JARS)
# Sedona's `raster` writer and geometry functions run without GeoTools; its RS_ functions do not.
HAS_RASTER_FUNCTIONS = HAS_SEDONA and any("geotools" in os.path.basename(jar) for jar in JARS)


def start_with_sedona(master):
    classes = os.pathsep.join(JARS)
    settings = {
        "spark.driver.extraClassPath": classes,
        "spark.executor.extraClassPath": classes,
        "spark.sql.warehouse.dir": os.path.join(tempfile.gettempdir(), "rasterwright-warehouse"),
    }
    spark = start_cluster(master, settings)
    if HAS_SEDONA:
        from sedona.spark import SedonaContext

        SedonaContext.create(spark)
    register(spark, prefix="rw_")
    return spark
