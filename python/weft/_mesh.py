"""A draw's vertices and indices."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import DTYPES, Array, check_fits, numbers, whole
from ._errors import BadTypeError, BadValueError
from ._formats import format_name
from ._program import Path
from ._reflection import Port, find_ports, semantic_key

Vertices: TypeAlias = Mapping[str, ArrayLike] | Path | int

_SUFFIXES = {"float": "FLOAT", "uint": "UINT", "int": "SINT"}
_CUT = 2**32 - 1


def check_input(array: Array, type: str, name: str) -> None:
    if type == "float" and array.dtype.kind in "ui" and array.itemsize < 4:
        raise BadTypeError(
            f"{name}: expected floats, since {array.dtype} could be normalized or not"
        )
    check_fits(array, DTYPES[type], name)


def _element(name: str, rows: Array, inputs: tuple[Port, ...]) -> tuple[Any, ...]:
    """It takes the type of the input with its name. The toolkit checks any other that reads it."""
    if not isinstance(name, str):
        raise BadTypeError(f"vertices: expected a semantic such as 'POSITION', not {name!r}")
    own_type = {"uint32": "uint", "int32": "int"}.get(rows.dtype.name, "float")
    type = next((inputs[index].type for index in find_ports(inputs, name)), own_type)
    check_input(rows, type, name)
    semantic, index = semantic_key(name)
    data, components = rows.astype(DTYPES[type], copy=False).tobytes(), rows.shape[1]
    return semantic, index, format_name(components, 32, _SUFFIXES[type]), data, 4 * components


def _elements(
    vertices: Mapping[str, ArrayLike], inputs: tuple[Port, ...]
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
        elements.append(_element(name, rows, inputs))
    if len(set(counts.values())) != 1:
        raise BadValueError(f"vertices: expected arrays of one length, not {counts}")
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
    inputs: tuple[Port, ...],
) -> Any:
    """For vertices_argument in native/job.c. `inputs` are those of the first shader."""
    if vertices is None or isinstance(vertices, (str, os.PathLike)):
        if indices is not None:
            raise BadValueError("indices= needs vertices= to be arrays or a count")
        return None if vertices is None else os.fsencode(vertices)
    if isinstance(vertices, Mapping):
        elements, count = _elements(vertices, inputs)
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
