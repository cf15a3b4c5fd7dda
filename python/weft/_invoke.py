"""Running a shader on arrays of inputs."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import DTYPES, Array, as_vectors, common_shape, numbers
from ._bindings import BindingList, Bindings
from ._context import interruptible_context, turn
from ._errors import BadTypeError, BadValueError
from ._mesh import check_input
from ._program import Program
from ._reflection import Port, find_ports, semantic_key


class Outputs(dict[str, Array]):
    """A semantic may be looked up in any letter case, and without an index of 0."""

    def __missing__(self, name: str) -> Array:
        for key, value in self.items():
            if semantic_key(key) == semantic_key(name):
                return value
        raise KeyError(f"{name}; the outputs are {', '.join(self)}")


def _span(port: Port) -> slice:
    letters = port.components or "x"
    return slice("xyzw".index(letters[0]), "xyzw".index(letters[-1]) + 1)


def _find_inputs(
    inputs: Mapping[str, ArrayLike], ports: tuple[Port, ...]
) -> dict[int, tuple[str, Array, int]]:
    """By the port's index: the name given, the values, and the component at which they start."""
    if not isinstance(inputs, Mapping):
        raise BadTypeError(f"inputs: expected a dict by semantic, not {type(inputs).__name__}")
    found = {}
    for name, value in inputs.items():
        indices = find_ports(ports, name)
        if not indices:
            known = ", ".join(port.name for port in ports) or "none"
            raise BadValueError(f"the shader has no input {name}; it has {known}")
        array = numbers(value, name)
        for index in indices:
            port = ports[index]
            check_input(array, port.type, name)
            span = _span(port)
            if name.lower() == port.register.lower():
                span = slice(0, max(_span(ports[other]).stop for other in indices))
            found[index] = name, as_vectors(array, name, 1, span.stop - span.start), span.start
    return found


def invoke(program: Program, inputs: Mapping[str, ArrayLike], bindings: Bindings | None) -> Outputs:
    shader = program.reflection
    if shader.stage not in ("vertex", "pixel"):
        raise BadValueError(
            f"{program.name}: invoke takes a vertex or pixel shader; a {shader.stage} shader "
            "needs run"
        )
    found = _find_inputs(inputs, shader.inputs)
    shape = common_shape((name, array) for name, array, _ in found.values())
    registers = np.zeros((*shape, len(shader.inputs), 4), np.uint32)
    for index, (_, array, first) in found.items():
        register = registers[..., index, :].view(DTYPES[shader.inputs[index].type])
        register[..., 3] = 1  # as in a vertex element with fewer components
        register[..., first:first + array.shape[-1]] = array
    written = np.empty((*shape, len(shader.outputs), 4), np.uint32)
    discarded = np.zeros(math.prod(shape), np.bool_)
    is_given = bytes(index in found for index in range(len(shader.inputs)))

    bound, context = BindingList(bindings, [shader]), interruptible_context()
    loaded, items = program.loaded(context), bound.finish()
    with turn():
        _native.invoke(context, loaded, items, is_given, registers, written, discarded)
    bound.write_back()

    outputs = Outputs()
    for index, port in enumerate(shader.outputs):
        values = written[..., index, _span(port)].view(DTYPES[port.type])
        outputs[port.name] = np.array(values[..., 0] if values.shape[-1] == 1 else values)
    if shader.stage == "pixel":
        outputs["discarded"] = discarded.reshape(shape)
    return outputs
