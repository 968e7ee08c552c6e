"""rasterio as a contender: a task in and its cost out, each a line of JSON, as in serve.ts."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.features
import rasterio.shutil
from rasterio.io import MemoryFile

Task = dict[str, Any]
Work = Callable[[], Any]


def encoder(task: Task) -> Work:
    with rasterio.open(task["input"]) as file:
        source = rasterio.open("", "w+", **{**file.meta, "driver": "MEM"})
        source.write(file.read())

    def encode() -> bytes:
        with MemoryFile() as output:
            rasterio.shutil.copy(source, output.name, driver=task["driver"], **task["options"])
            return bytes(output.read())

    return encode


def decoder(task: Task) -> Work:
    path = Path(task["input"])
    content = MemoryFile(path.read_bytes(), ext=path.suffix)

    def decode() -> Any:
        with content.open() as file:
            return file.read()

    return decode


def rasterizer(task: Task) -> Work:
    geometry = json.loads(Path(task["input"]).read_text())
    width, height = task["width"], task["height"]
    transform = rasterio.Affine(360 / width, 0, -180, 0, -180 / height, 90)
    return lambda: rasterio.features.rasterize(
        [geometry], (height, width), transform=transform, all_touched=task["allTouched"], dtype="uint8"
    )


def tile_copier(task: Task) -> Work:
    output = Path(task["output"])

    def copy(path: Path) -> None:
        with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"):
            rasterio.shutil.copy(path, output / path.name, driver="GTiff", **task["options"])

    def copy_all() -> None:
        output.mkdir()
        with ThreadPoolExecutor(task["threads"]) as threads:
            list(threads.map(copy, Path(task["input"]).iterdir()))

    return copy_all


def main() -> None:
    preparers = {"encode": encoder, "decode": decoder, "rasterize": rasterizer, "tiles": tile_copier}
    prepared: tuple[Task, Work] | None = None
    for line in sys.stdin:
        request = json.loads(line)
        task = request["task"]
        if prepared is None or prepared[0] != task:
            prepared = (task, preparers[task["op"]](task))
        start = time.perf_counter()
        product = prepared[1]()
        ms = (time.perf_counter() - start) * 1000
        if request["save"] and product is not None:
            content = product if isinstance(product, bytes) else product.astype(np.float64).tobytes()
            Path(task["output"]).write_bytes(content)
        print(json.dumps({"ms": ms}), flush=True)


if __name__ == "__main__":
    with rasterio.Env():
        main()
