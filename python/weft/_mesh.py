"""A draw's vertices and indices."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import DTYPES, Array, check_fits, numbers, whole
from ._errors import BadTypeError, BadValueError, warn
from ._formats import format_name
from ._program import Path
from ._reflection import Port, find_ports

Vertices: TypeAlias = Mapping[str, ArrayLike] | Path | int

_SUFFIXES = {"float": "FLOAT", "uint": "UINT", "int": "SINT"}
_CUT = 2**32 - 1


def check_input(array: Array, port: Port, name: str) -> None:
    if port.type == "float" and array.dtype.kind in "ui" and array.itemsize < 4:
        raise BadTypeError(
            f"{name}: expected floats, since {array.dtype} could be normalized or not"
        )
    check_fits(array, DTYPES[port.type], name)


def _elements(
    vertices: Mapping[str, ArrayLike], inputs: tuple[Port, ...], bound: list[str]
) -> tuple[tuple[Any, ...], int]:
    elements, counts = [], {}
    for name, value in vertices.items():
        array = numbers(value, name)
        rows = array[:, None] if array.ndim == 1 else array
        if rows.ndim != 2 or not 1 <= rows.shape[1] <= 4:
            raise BadValueError(
                f"{name}: expected shape (vertices,) or (vertices, 1 to 4), not {array.shape}"
            )
        counts[name] = len(rows)
        ports = [inputs[index] for index in find_ports(inputs, name)]
        if not ports:
            warn(f"vertices: the shader has no input {name}")
        for port in ports:
            check_input(rows, port, name)
            data = rows.astype(DTYPES[port.type], copy=False).tobytes()
            format = format_name(rows.shape[1], 32, _SUFFIXES[port.type])
            elements.append((port.semantic, port.semantic_index, format, data, 4 * rows.shape[1]))
    if len(set(counts.values())) != 1:
        raise BadValueError(f"vertices: expected arrays of one length, not {counts}")
    names = [*vertices, *(name.removeprefix("vs:") for name in bound)]
    supplied = {index for name in names for index in find_ports(inputs, name)}
    for index, port in enumerate(inputs):
        if port.is_used and not port.is_system_value and index not in supplied:
            warn(f"vertices: the input {port.name} is not given, so it reads as zeros")
    return tuple(elements), max(counts.values())


def _indices(value: ArrayLike, count: int, has_cuts: bool) -> Array:
    indices = numbers(value, "indices").reshape(-1)
    if not indices.size:
        return indices.astype(np.uint32)
    if indices.dtype.kind not in "ui":
        raise BadTypeError(f"indices: expected integers, not dtype {indices.dtype}")
    is_outside = (indices < 0) | (indices >= count)
    all_ones = ~indices.dtype.type(0)
    wrong = indices[is_outside & (indices != all_ones) if has_cuts else is_outside]
    if wrong.size:
        raise BadValueError(f"indices: expected 0 to {count - 1}, not {wrong[0]}")
    return np.where(is_outside, np.uint32(_CUT), indices.astype(np.uint32))


def mesh_argument(
    vertices: Vertices | None,
    indices: ArrayLike | None,
    topology: str | None,
    inputs: tuple[Port, ...] | None,
    bound: list[str],
) -> Any:
    """For vertices_argument in native/job.c. `inputs` are those of the vertex shader, if any."""
    if vertices is None or isinstance(vertices, (str, os.PathLike)):
        if indices is not None:
            raise BadValueError("indices= needs vertices= to be arrays or a count")
        return None if vertices is None else os.fsencode(vertices)
    if inputs is None:
        raise BadValueError("vertices= needs vs=")
    if isinstance(vertices, Mapping):
        elements, count = _elements(vertices, inputs, bound)
    elif isinstance(vertices, (int, np.integer)):
        elements, count = (), whole(vertices, "vertices", 1)
        if indices is None:
            return count
    else:
        raise BadTypeError(
            "vertices: expected a dict of arrays by semantic, a path or a count, not "
            + type(vertices).__name__
        )
    if indices is None:
        return elements, whole(count, "vertices"), None
    has_cuts = topology is not None and "list" not in topology
    converted = _indices(indices, count, has_cuts)
    return elements, whole(converted.size, "indices"), converted.tobytes()
