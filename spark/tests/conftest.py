import logging
import os
import threading

import boto3
import pytest
from cluster import start_cluster
from moto.moto_server.werkzeug_app import create_backend_app
from support import make_scene
from werkzeug.serving import make_server

from rasterwright_spark import register


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The cluster's working directory."""
    folder = tmp_path_factory.mktemp("home")
    make_scene(folder / "scenes/a.tif", 1)
    make_scene(folder / "scenes/b.tif", 2)
    return folder


@pytest.fixture(scope="session")
def scenes(home):
    return home / "scenes"


@pytest.fixture(scope="session")
def s3():
    """A client of moto on loopback. Every process started from now on uses that server, and looks nowhere else."""
    logging.getLogger("werkzeug").setLevel(logging.CRITICAL)
    server = make_server("127.0.0.1", 0, create_backend_app("s3"))
    server.socket.listen(512)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        del os.environ[name]
    os.environ.update(
        AWS_ENDPOINT_URL=f"http://127.0.0.1:{server.server_port}",
        AWS_ACCESS_KEY_ID="dummy",
        AWS_SECRET_ACCESS_KEY="dummy",
        AWS_REGION="us-east-1",
        AWS_CONFIG_FILE=os.devnull,
        AWS_SHARED_CREDENTIALS_FILE=os.devnull,
        AWS_EC2_METADATA_DISABLED="true",
        AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED="true",
    )
    yield boto3.client("s3", region_name="us-east-1", endpoint_url=os.environ["AWS_ENDPOINT_URL"])
    server.shutdown()


@pytest.fixture(scope="session")
def spark(home, s3):
    """One cluster for the run, with two executor processes."""
    os.chdir(home)
    # These JVMs live too briefly for the optimising compiler to pay.
    quick = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    settings = {
        "spark.task.maxFailures": "2",
        "spark.driver.extraJavaOptions": quick,
        "spark.executor.extraJavaOptions": quick,
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
        **{f"spark.executorEnv.{name}": value for name, value in os.environ.items() if name.startswith("AWS_")},
    }
    session = start_cluster("local-cluster[2,1,1024]", settings)
    register(session)
    yield session
    session.stop()


@pytest.fixture(scope="session")
def tiles(spark, scenes):
    return spark.read.format("raster_gbx").load(str(scenes))


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out dir é"
