"""The catalogue's functions, as UDFs. Node chooses the overload, so each takes any arguments."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql.types import DataType, Row
from pyspark.sql.udf import UserDefinedFunction
from pyspark.util import PythonEvalType

from ._requests import Request, stream


def _as_batch(arguments: pa.Array | tuple[pa.Array, ...]) -> pa.RecordBatch:
    columns = list(arguments) if isinstance(arguments, tuple) else [arguments]
    return pa.RecordBatch.from_arrays(columns, [f"a{index}" for index in range(len(columns))])


def define_function(name: str, request: Request, result: DataType) -> Any:
    """An iterator UDF, because only that kind may answer one batch of small rows with many batches of large ones."""

    def call(batches: Iterator[Any]) -> Iterator[pa.Array]:
        yield from stream(request, map(_as_batch, batches))

    def call_with_row(*arguments: Any) -> Any:
        columns = tuple(pa.array([value.asDict(True) if isinstance(value, Row) else value]) for value in arguments)
        (values,) = stream(request, [_as_batch(columns)])
        return values[0].as_py()

    if hasattr(PythonEvalType, "SQL_SCALAR_ARROW_ITER_UDF"):
        return UserDefinedFunction(call, result, name, PythonEvalType.SQL_SCALAR_ARROW_ITER_UDF)
    # Spark 4.0 has no Arrow UDFs, and its pandas ones cannot tell null from NaN.
    return UserDefinedFunction(call_with_row, result, name)
