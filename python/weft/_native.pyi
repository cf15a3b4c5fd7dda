"""The extension in ../native. It trusts its callers to give buffers of the right sizes."""

from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

VERSION: str
MISSING: str  # the optional features that this build lacks, with commas between
WEFT_GUARD_BYTES: int

class Storage:
    def __buffer__(self, flags: int, /) -> memoryview: ...

class Block:
    def __buffer__(self, flags: int, /) -> memoryview: ...

# A context, and whether the call may catch Ctrl-C.
CallContext: TypeAlias = tuple[object, bool]
# weft_shape, format, width, height, depth, slices, mips and samples.
Layout: TypeAlias = tuple[int, str | None, int, int, int, int, int, int]
Words: TypeAlias = tuple[bytes, ...]
# Path, contents, profile, entry point, defines, include folders and the compiler's arguments.
Source: TypeAlias = tuple[bytes, bytes | None, str | None, str | None, Words, Words, Words]
# The path for messages, and the shader.
Loaded: TypeAlias = tuple[bytes, object]
# As binding_desc: text, texture, values, their count and their weft_value_type.
Binding: TypeAlias = tuple[bytes, Storage | None, bytes | None, int, int]
Array: TypeAlias = NDArray[Any]

def allocate(size: int, /) -> Block | None:
    """Memory with guard bytes after it, if it is of a size that the allocator keeps for reuse."""

def create_context(
    context: CallContext, threads: int, isa: str, jit: bool, step_budget: int, memory_limit: int, /
) -> object: ...
def describe_context(context: CallContext, /) -> dict[str, Any]: ...
def describe_format(context: CallContext, name: str, /) -> tuple[str, str, int, int, int, int, int]:
    """Name, type, weft_channel_type and bits if uniform, and a block's width, height and bytes."""

def create_texture(
    context: CallContext, layout: Layout, texels: Array | bytes, wraps: bool, guard_bytes: int, /
) -> Storage:
    """No texels means zeros."""

def load_texture(
    context: CallContext, path: bytes, layer: str | None, samples: int, /
) -> Storage: ...
def derive_texture(
    context: CallContext,
    source: Storage,
    how: Literal["copy", "mips", "resolve"],
    format: str | None,
    /,
) -> Storage: ...
def describe_texture(texture: Storage, /) -> tuple[Layout, int, int, int]:
    """Also the address and the size of its texels, and the width that fetches see."""

def read_texture(context: CallContext, texture: Storage, mip: int, texels: Array, /) -> None: ...
def save_texture(context: CallContext, texture: Storage, path: bytes, /) -> None: ...
def encode_png(context: CallContext, texture: Storage, /) -> bytes: ...
def fetch(
    context: CallContext,
    texture: Storage,
    op: str,
    is_direct3d9: bool,
    sampler: str | None,
    offset: tuple[int, ...],
    gather_channel: int,
    operands: list[Array | None],
    channels: int,
    results: Array,
    /,
) -> None: ...
def load_shader(context: CallContext, source: Source, /) -> tuple[object, bytes, bytes, int]:
    """The shader, its file's path and contents once compiled, and its number there or -1."""

def describe_shader(context: CallContext, shader: Loaded, /) -> bytes:
    """As JSON."""

def find_binding(shader: Loaded, name: bytes, /) -> tuple[str, int] | None:
    """The list of the description that has it, and its index there."""

def run(
    context: CallContext, job: tuple[Any, ...], /
) -> list[tuple[Storage | int, str | None, int]]:
    """Each output, or its address if it is the caller's, with its view's format and stride."""

def explain(
    context: CallContext,
    job: tuple[Any, ...],
    kind: int,
    place: tuple[int, ...],
    has_index: bool,
    index: int,
    fetches_only: bool,
    lines: tuple[int, ...],
    steps: tuple[int, ...],
    /,
) -> tuple[bytes, bytes]:
    """The JSON and the page."""

def invoke(
    context: CallContext,
    shader: Loaded,
    bindings: tuple[Binding, ...],
    is_given: bytes,
    inputs: Array,
    outputs: Array,
    discarded: Array,
    /,
) -> None: ...
def diff(
    context: CallContext,
    a: Source,
    b: Source,
    bindings: tuple[Binding, ...],
    size: tuple[int, ...],
    tolerance: float,
    ignored: Words,
    seed: int,
    rounds: int,
    step_budget: int,
    link: str | None,
    state: str | None,
    wants_heat_map: bool,
    /,
) -> tuple[bytes, Storage | None]:
    """The JSON and the heat map."""
