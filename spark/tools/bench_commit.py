"""What the driver's commit costs, with files so small that only their number counts."""

import re
import time
from pathlib import Path

import pyarrow as pa
from pyspark.sql.pandas.types import from_arrow_schema

from rasterwright_spark._process import NodeProcess
from rasterwright_spark._requests import ask

GRID = b"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n7\n"
TILE = pa.struct([("cellid", pa.int64()), ("raster", pa.binary()), ("metadata", pa.map_(pa.string(), pa.string()))])
FILES_A_TASK = 1000


def rows(first, count):
    tiles = pa.array([(cell, GRID, []) for cell in range(first, first + count)], TILE)
    return pa.record_batch({"source": [f"scene-{cell}" for cell in range(first, first + count)], "tile": tiles})


def measure_commit(files, target):
    schema = from_arrow_schema(rows(0, 1).schema).jsonValue()
    request = {"format": "raster_gbx", "options": {}, "mode": "overwrite", "target": str(target), "schema": schema}
    request["ticket"] = ask({**request, "operation": "begin"})
    results = [
        ask({**request, "operation": "stage", "partition": index}, [rows(first, min(FILES_A_TASK, files - first))])
        for index, first in enumerate(range(0, files, FILES_A_TASK))
    ]
    # A process of its own, so that its peak memory is the commit's.
    node = NodeProcess()
    node.send({"operation": "describe"})
    node.receive()
    start = time.perf_counter()
    node.send({**request, "operation": "commit", "results": results})
    reply, _ = node.receive()
    seconds = time.perf_counter() - start
    status = Path(f"/proc/{node._process.pid}/status")
    peak = round(int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1024) if status.exists() else None
    node.close()
    assert "result" in reply, reply
    assert sum(1 for _ in target.iterdir()) == files
    return {"files": files, "seconds": round(seconds, 3), "peakMegabytes": peak}
