"""Checking and converting the user's numbers, so that none changes its value unnoticed."""

import operator
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import BadTypeError, BadValueError

Array: TypeAlias = NDArray[Any]

# By HLSL's names for a register's components.
DTYPES: dict[str, np.dtype[Any]] = {
    "float": np.dtype(np.float32),
    "uint": np.dtype(np.uint32),
    "int": np.dtype(np.int32),
}


def whole(value: Any, name: str, low: int = 0, high: int = 2**32 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise BadTypeError(f"{name}: expected an integer, not {value!r}") from None
    if not low <= number <= high:
        raise BadValueError(f"{name}: expected {low} to {high}, not {number}")
    return number


def wholes(values: Any, name: str, fewest: int, most: int, low: int = 0) -> tuple[int, ...]:
    """A few integers, of which a single one need not be in a sequence."""
    items = tuple(values) if np.iterable(values) else (values,)
    if not fewest <= len(items) <= most:
        count = most if fewest == most else f"{fewest} to {most}"
        raise BadValueError(f"{name}: expected {count} integers, not {values!r}")
    return tuple(whole(item, name, low) for item in items)


def numbers(value: ArrayLike, name: str) -> Array:
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise BadValueError(f"{name}: {error}") from None
    if array.dtype.kind not in "buif":
        found = f"dtype {array.dtype}" if isinstance(value, np.ndarray) else type(value).__name__
        raise BadTypeError(f"{name}: expected floats, integers or bools, not {found}")
    return array


def check_fits(array: Array, dtype: np.dtype[Any], name: str) -> None:
    """Floats may be rounded, but integers must be kept."""
    if dtype.kind == "f" or np.can_cast(array.dtype, dtype):
        return
    if array.dtype.kind == "f":
        raise BadTypeError(f"{name}: expected integers, not dtype {array.dtype}")
    limits = np.iinfo(dtype)
    for value in (int(array.min()), int(array.max())) if array.size else ():
        if not limits.min <= value <= limits.max:
            raise BadValueError(f"{name}: expected values that fit in {dtype}, not {value}")


def as_vectors(array: Array, name: str, fewest: int, most: int) -> Array:
    """Checks the last axis, which holds a vector's components. A scalar has none, and gains one."""
    if most == 1:
        return array[..., None]
    if array.ndim == 0 or not fewest <= array.shape[-1] <= most:
        count = most if fewest == most else f"{fewest} to {most}"
        raise BadValueError(f"{name}: expected shape (..., {count}), not {array.shape}")
    return array


def common_shape(vectors: Iterable[tuple[str, Array]]) -> tuple[int, ...]:
    """What all axes but the last broadcast to."""
    shapes = {name: array.shape[:-1] for name, array in vectors}
    distinct = set(shapes.values())
    try:
        return distinct.pop() if len(distinct) == 1 else np.broadcast_shapes(*distinct)
    except ValueError:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise BadValueError(
            f"expected shapes that broadcast together, leaving out components; found {found}"
        ) from None
