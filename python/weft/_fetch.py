"""Broadcasting a fetch's operands into the columns that the extension takes."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import DTYPES, Array, as_vectors, common_shape, numbers, whole, wholes
from ._context import interruptible_context
from ._errors import BadTypeError, BadValueError
from ._texels import Texels

# Where each operand's first column is, as in native/fetch.c.
ADDRESS, MIP, SCALAR, DDX, DDY, OFFSET, COLUMNS = 0, 3, 4, 5, 8, 11, 13


class Fetch:
    """Collects the operands of one instruction, and then runs it."""

    def __init__(self, texels: Texels) -> None:
        self._texels = texels
        self._operands: dict[int, tuple[str, Array]] = {}
        self._offset = (0, 0, 0)

    def floats(self, column: int, name: str, value: ArrayLike, components: int = 1) -> None:
        array = numbers(value, name)
        if array.dtype not in (np.float32, np.float64):  # The threads round doubles as they go.
            array = array.astype(np.float32)
        self._operands[column] = name, as_vectors(array, name, components, components)

    def integers(self, column: int, name: str, value: ArrayLike, components: int = 1) -> None:
        array = numbers(value, name)
        if array.dtype.kind == "f" and array.size:
            raise BadTypeError(f"{name}: expected integers, not dtype {array.dtype}")
        if array.dtype not in (np.int32, np.uint32):
            if array.itemsize == 8:  # What is out of bounds must not wrap around to be inside.
                lowest = 0 if array.dtype.kind == "u" else -(2**31)
                array = np.asarray(np.clip(array, lowest, 2**31 - 1))
            array = array.astype(np.int32)
        self._operands[column] = name, as_vectors(array, name, components, components)

    def derivatives(self, ddx: ArrayLike | None, ddy: ArrayLike | None) -> None:
        if ddx is None or ddy is None:
            raise BadValueError("expected both ddx and ddy")
        self.floats(DDX, "ddx", ddx, self._texels.dimension.spatial_coordinates)
        self.floats(DDY, "ddy", ddy, self._texels.dimension.spatial_coordinates)

    def offset(self, offset: ArrayLike | None) -> None:
        if offset is not None:
            count = self._texels.dimension.spatial_coordinates
            given = [whole(n, "offset", -8, 7) for n in wholes(offset, "offset", count, count, -8)]
            x, y, z = [*given, 0, 0][:3]
            self._offset = (x, y, z)

    def run(
        self,
        op: str,
        sampler: str | None = None,
        *,
        channels: int = 4,
        gather_channel: int = 0,
        type: str | None = None,
        is_direct3d9: bool = False,
    ) -> Array:
        if sampler is not None and not isinstance(sampler, str):
            raise BadTypeError(f"sampler: expected text such as 'linear,wrap', not {sampler!r}")
        shape = common_shape(self._operands.values())
        columns: list[Array | None] = [None] * COLUMNS
        for first, (_, array) in self._operands.items():
            if array.ndim == 1 and first in (MIP, SCALAR) and not array.any():
                continue  # An absent operand is zero, and lets the library take a shorter way.
            if array.shape[:-1] != shape:
                array = np.broadcast_to(array, shape + array.shape[-1:])
            rows = array.reshape(-1, array.shape[-1])
            columns[first:first + rows.shape[1]] = rows.T
        channels = whole(channels, "channels", 1, 4)
        block: Any = _native.allocate(4 * channels * math.prod(shape))
        results: Array = np.ndarray(
            (*shape, channels), DTYPES[type or self._texels.format.type], block
        )
        _native.fetch(
            interruptible_context(),
            self._texels.storage,
            op,
            is_direct3d9,
            sampler,
            self._offset,
            whole(gather_channel, "channel", 0, 3),
            columns,
            channels,
            results,
        )
        return results
