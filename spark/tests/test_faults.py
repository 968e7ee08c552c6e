"""Each fault strikes an attempt that has already staged files."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from pyspark import TaskContext
from support import TILE, tree

ROWS = 24
BATCH_ROWS = "spark.sql.execution.arrow.maxRecordsPerBatch"


@pytest.fixture
def struck(spark, scenes, tmp_path, out):
    """Makes a frame whose first partition is empty, and whose second calls `fault(attempt)` half way through."""
    content, witness = (scenes / "a.tif").read_bytes(), tmp_path / "struck"

    def frame(fault):
        def staged():
            return any(name.isdigit() for _, _, names in os.walk(out) for name in names)

        def rows(batches):
            import pyarrow as pa

            task = TaskContext.get()
            list(batches)
            metadata = pa.map_(pa.string(), pa.string())
            tile = pa.struct([("cellid", pa.int64()), ("raster", pa.binary()), ("metadata", metadata)])
            for index in range(ROWS * task.partitionId()):
                if index == ROWS // 2:
                    deadline = time.time() + 240
                    while not staged() and time.time() < deadline:
                        time.sleep(0.05)
                    witness.write_text(str(staged()))
                    fault(task.attemptNumber())
                yield pa.record_batch({"source": [f"t{index}"], "tile": pa.array([(index, content, [])], tile)})

        return spark.range(2, numPartitions=2).mapInArrow(rows, TILE)

    spark.conf.set(BATCH_ROWS, 1)
    yield frame
    spark.conf.unset(BATCH_ROWS)
    assert witness.read_text() == "True"


def save(frame, out):
    frame.write.format("gtiff_gbx").mode("overwrite").option("nameCol", "source").save(str(out))


def each_row_once(scenes):
    return {f"t{index}.tif": (scenes / "a.tif").read_bytes() for index in range(ROWS)}


def test_a_task_that_fails_once(struck, scenes, out):
    def fault(attempt):
        if attempt == 0:
            raise RuntimeError("once")

    save(struck(fault), out)
    assert tree(out) == each_row_once(scenes)


def test_a_failed_job_leaves_the_target_as_it_was(struck, scenes, out):
    def fault(attempt):
        raise RuntimeError("every time")

    shutil.copytree(scenes, out)
    with pytest.raises(Exception, match="every time"):
        save(struck(fault), out)
    assert tree(out) == tree(scenes)


def test_a_killed_executor(struck, scenes, tmp_path, out):
    killed = tmp_path / "killed"

    def fault(attempt):
        if attempt == 0:
            # This worker's parent is the Python daemon, which the executor started.
            executor = int(subprocess.check_output(["ps", "-o", "ppid=", "-p", str(os.getppid())]))
            assert b"ExecutorBackend" in subprocess.check_output(["ps", "-ww", "-o", "args=", "-p", str(executor)])
            Path(killed).touch()
            os.kill(executor, signal.SIGKILL)
            os._exit(1)

    save(struck(fault), out)
    assert killed.exists()
    assert tree(out) == each_row_once(scenes)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (("b", b"no raster"), r"INVALID_RASTER: Partition 1: Row 1 \(b\)"),
        (("b", None), 'SCHEMA_MISMATCH: Partition 1: .*"tile.raster" is null'),
        (("a", ...), "NAME_COLLISION.*a.tif"),
    ],
)
def test_our_faults_in_a_task_or_the_commit(spark, scenes, out, second, message):
    shutil.copytree(scenes, out)
    good = (scenes / "b.tif").read_bytes()
    rows = [(name, (-1, good if raster is ... else raster, {})) for name, raster in [("a", ...), second]]
    writer = spark.createDataFrame(spark.sparkContext.parallelize(rows, 2), TILE).write.format("gtiff_gbx")
    with pytest.raises(Exception, match=message):
        writer.mode("overwrite").options(nameCol="source", onCollision="error").save(str(out))
    assert tree(out) == tree(scenes)
