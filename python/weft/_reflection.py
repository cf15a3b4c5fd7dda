"""What a shader declares."""

import json
import os
import re
from dataclasses import dataclass

from . import _native
from ._context import call_context
from ._formats import DIMENSIONS


@dataclass(frozen=True, kw_only=True)
class Port:
    """An input or an output: some components of one register."""

    name: str  # such as "TEXCOORD0" or "SV_Position"
    register: str  # such as "v1"
    components: str  # such as "xy" or "zw"
    type: str  # "float", "uint" or "int"
    is_used: bool


@dataclass(frozen=True, kw_only=True)
class Resource:
    """A slot that the shader uses, or a range of them."""

    name: str  # empty if the shader has no reflection
    register: str  # such as "t0", "cb2.space1" or "t[0:7]"
    kind: str  # "texture", "sampler", "uav" or "constants"
    dimension: str | None  # as Texture.dimension
    type: str  # of a texture's or a UAV's components
    stride: int  # of a structured buffer, in bytes; else 0
    is_raw: bool


@dataclass(frozen=True, kw_only=True)
class Constant:
    """A named scalar, vector or matrix, or an array of them. A struct has one for each member."""

    name: str  # such as "Tint" or "Lights[2].colour"
    register: str  # such as "cb0[2].y" or "c3"
    type: str  # as in HLSL, such as "float4x4"
    shape: tuple[int, ...]  # of its value: those of (elements, rows, columns) that it has
    elements: int  # 0 unless it is an array


def semantic_key(name: str) -> tuple[str, int]:
    """Semantics are in any letter case, and an index of 0 may be left out."""
    semantic = name.rstrip("0123456789")
    return semantic.upper(), int(name[len(semantic):] or 0)


def find_ports(ports: tuple[Port, ...], name: str) -> list[int]:
    """The indices of those with this semantic or in this register."""
    key = semantic_key(name)
    return [
        index
        for index, port in enumerate(ports)
        if semantic_key(port.name) == key or port.register.lower() == name.lower()
    ]


def _constant(
    name: str, register: str, type: str, rows: int, columns: int, elements: int
) -> Constant:
    is_matrix = rows > 1 or re.search(r"\dx\d", type)
    shape: tuple[int, ...] = (rows, columns) if is_matrix else (columns,) if columns > 1 else ()
    shape = (elements, *shape) if elements else shape
    return Constant(name=name, register=register, type=type, shape=shape, elements=elements)


class Reflection:
    def __init__(self, loaded: "_native.Loaded") -> None:
        found = json.loads(_native.describe_shader(call_context(), loaded))
        for resource in found["resources"]:
            dimension = DIMENSIONS.get(resource["dimension"])
            resource["dimension"] = dimension and dimension.name
        self.profile: str = found["profile"]
        self.stage: str = found["stage"]
        self.group_size: tuple[int, ...] = tuple(found["group_size"])
        self.inputs = tuple(Port(**port) for port in found["inputs"])
        self.outputs = tuple(Port(**port) for port in found["outputs"])
        self.resources = tuple(Resource(**resource) for resource in found["resources"])
        self.constants = tuple(_constant(**constant) for constant in found["constants"])
        self.is_direct3d9 = int(self.profile[3]) < 4
        self._loaded = loaded

    def find(self, name: str) -> Resource | Constant | None:
        """What a binding of an array by this name would set, unless that is a plain register."""
        found = _native.find_binding(self._loaded, os.fsencode(name))
        if found is None:
            return None
        return self.constants[found[1]] if found[0] == "constants" else self.resources[found[1]]
