"""Requests to Node. Spark reuses its Python workers, and each keeps its Node process from task to task."""

import contextlib
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

import pyarrow as pa

from ._process import NodeProcess
from .errors import RasterwrightError

BATCH_BYTES = 4 * 1024**2

Request = dict[str, Any]

# By the id of the process that started them, because a fork must not share its parent's pipes.
_idle: dict[int, list[NodeProcess]] = {}


def print_warning(message: str) -> None:
    print(f"rasterwright: {message}", file=sys.stderr, flush=True)


def bounded(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """The same rows, in batches of at most `BATCH_BYTES` or of one row."""
    for batch in batches:
        if batch.num_rows > 1 and batch.nbytes > BATCH_BYTES:
            half = batch.num_rows // 2
            yield from bounded([batch.slice(0, half), batch.slice(half)])
        elif batch.num_rows > 0:
            yield batch


def _take_process() -> NodeProcess:
    with contextlib.suppress(KeyError, IndexError):
        while True:
            node = _idle[os.getpid()].pop()
            if node.is_alive():
                return node
            node.close()
    return NodeProcess()


def stream(
    request: Request,
    batches: Iterable[pa.RecordBatch] = (),
    warn: Callable[[str], None] = print_warning,
) -> Generator[pa.Array, None, Any]:
    """Runs a request over some input. Yields the values that Node sends, and returns its result."""
    node = _take_process()
    try:
        node.send(request)
        inputs = bounded(batches)
        upcoming = next(inputs, None)
        while True:
            reply, body = node.receive()
            if "want" in reply:
                node.send(None, upcoming)
                # Spark makes the next batch while Node works on this one.
                upcoming = next(inputs, None)
            elif "batch" in reply:
                yield pa.ipc.open_stream(body).read_next_batch().column(0)
            elif "warning" in reply:
                warn(reply["warning"])
            else:
                break
    except BaseException:
        node.close()
        raise
    _idle.setdefault(os.getpid(), []).append(node)
    if "error" in reply:
        raise RasterwrightError(**reply["error"])
    return reply["result"]


def ask(
    request: Request,
    batches: Iterable[pa.RecordBatch] = (),
    warn: Callable[[str], None] = print_warning,
) -> Any:
    """The result of a request that sends no values."""
    replies = stream(request, batches, warn)
    try:
        while True:
            next(replies)
    except StopIteration as end:
        return end.value
