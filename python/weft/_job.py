"""A draw or a dispatch: its arguments, and its outputs as arrays."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypedDict

from numpy.typing import ArrayLike

from . import _native
from ._arrays import DTYPES, Array, whole, wholes
from ._bindings import BindingList, Bindings
from ._context import interruptible_context
from ._errors import BadTypeError, BadValueError
from ._formats import find_format
from ._mesh import Vertices, mesh_argument
from ._program import Program
from ._texels import BUFFER, Texels
from ._texture import Texture

if TYPE_CHECKING:
    from ._shader import Shader

_MAX_TARGETS = 8
_EARLIER_STAGES = ("vs", "hs", "ds", "gs")


class Options(TypedDict, total=False):
    """Those of Shader.run, which describes them."""

    size: tuple[int, int] | None
    format: str | None
    samples: int | None
    out: Array | Texture | tuple[Array | Texture | None, ...] | None
    vs: "Shader | None"
    hs: "Shader | None"
    ds: "Shader | None"
    gs: "Shader | None"
    vertices: Vertices | None
    indices: ArrayLike | None
    topology: str | None
    bake: bool | str
    pad: int
    state: str | Iterable[str] | None
    link: str | None
    groups: int | tuple[int, ...] | None


def program_of(shader: Any, name: str) -> Program:
    program = getattr(shader, "_program", None)
    if not isinstance(program, Program):
        raise BadTypeError(f"{name}: expected a weft.Shader, not {type(shader).__name__}")
    return program


def size_argument(size: tuple[int, int] | None) -> tuple[int, ...]:
    return (0, 0) if size is None else wholes(size, "size", 2, 2, low=1)


def state_argument(state: str | Iterable[str] | None) -> str | None:
    return state if state is None or isinstance(state, str) else "\n".join(state)


class Job:
    def __init__(self, main: Program, bindings: Bindings | None, options: Options) -> None:
        for name in options.keys() - Options.__optional_keys__:
            known = ", ".join(Options.__annotations__)
            raise BadTypeError(f"unexpected keyword argument {name!r}; expected one of {known}")
        self.context = interruptible_context()
        earlier = [
            None if (shader := options.get(stage)) is None else program_of(shader, stage)
            for stage in _EARLIER_STAGES
        ]
        shaders = [program.reflection for program in (main, *earlier) if program]
        self.bindings = BindingList(bindings, shaders)
        targets = self._add_targets(main, options)
        samples, groups, state = options.get("samples"), options.get("groups"), options.get("state")
        if samples is None:
            samples = next((each.samples for each in targets if each and each.samples > 1), 0)
        first = earlier[0] or main
        topology, bake = options.get("topology"), options.get("bake")
        # For job_argument in native/job.c.
        self.arguments = (
            main.loaded(self.context),
            tuple(program and program.loaded(self.context) for program in earlier),
            self.bindings.finish(),
            size_argument(options.get("size")),
            options.get("format"),
            whole(samples, "samples"),
            tuple(target and target.storage for target in targets),
            mesh_argument(
                options.get("vertices"),
                options.get("indices"),
                topology,
                first.reflection.inputs,
            ),
            topology,
            options.get("link"),
            state_argument(state),
            None if groups is None else (*wholes(groups, "groups", 1, 3), 1, 1)[:3],
            (bake, bake if isinstance(bake, str) else None, whole(options.get("pad", 0), "pad")),
        )

    def _add_targets(self, main: Program, options: Options) -> list[Texels | None]:
        out, format, samples = options.get("out"), options.get("format"), options.get("samples")
        given = () if out is None else out if isinstance(out, tuple) else (out,)
        if len(given) > _MAX_TARGETS:
            raise BadValueError(f"out: expected at most {_MAX_TARGETS} targets, not {len(given)}")
        types = {port.register: port.type for port in main.reflection.outputs}
        targets: list[Texels | None] = []
        for index, value in enumerate(given):
            name = f"out[{index}]" if isinstance(out, tuple) else "out"
            if value is None:
                targets.append(None)
                continue
            texels = self.bindings.add_target(name, value, format, types.get(f"o{index}"))
            if format and find_format(format) != texels.format:
                raise BadValueError(f"{name}: expected {format}, not {texels.format.name}")
            if samples is not None and samples != texels.samples:
                raise BadValueError(f"{name}: expected {samples} samples, not {texels.samples}")
            targets.append(texels)
        return targets

    def output(self, made: _native.Storage | int, format: str | None, stride: int) -> Any:
        """The caller's own array or texture, or else an array over the job's."""
        if isinstance(made, int):
            return next(each.value for each in self.bindings.written if each.texels.address == made)
        texels = Texels(made).resolved()
        if texels.dimension is not BUFFER:
            return texels.array()
        dtype, element_size = DTYPES["uint"], stride or 4
        if format and (typed := find_format(format)).dtype:
            dtype, element_size = typed.dtype, typed.block_bytes
        count, channels = texels.size // element_size, element_size // dtype.itemsize
        return texels.view(dtype, (count, channels) if channels > 1 else (count,))
