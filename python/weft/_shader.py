"""The class Shader."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Self, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, whole, wholes
from ._bindings import Bindings
from ._context import turn
from ._errors import BadTypeError, BadValueError
from ._invoke import invoke
from ._job import Job, Options
from ._program import Defines, Path, Program, define_words, words
from ._reflection import Constant, Port, Resource
from ._trace import Trace


class Shader:
    """A shader of any stage and model. It never changes, so threads may share it.

    Bindings are a dict, or a list of pairs. A name is a register such as "t0", "s1" or "cb0[3]", a
    name from the shader, or an input's semantic; "vs:" or "ps:" before it picks one stage. A value
    is one of these:

    - a Texture, or an array, for a texture, buffer or UAV. A UAV is written in place.
    - numbers, for a constant or an input. A matrix is indexed [row, column], as in HLSL.
    - text, as on the command line: a sampler such as "linear,wrap", or a file.
    - a texture, array or file with keys: (texture, "mips=1:2").
    """

    _program: Program

    def __init__(
        self,
        source: str | bytes,
        *,
        entry: str | None = None,
        profile: str | None = None,
        defines: Defines = (),
        include_dirs: Path | Iterable[Path] = (),
        compiler_args: Iterable[str] = (),
    ) -> None:
        """Loads HLSL, a listing, bytecode or a container from memory.

        Args:
            entry: HLSL's entry point; by default `main`.
            profile: Such as "ps_5_0" or "cs_6_6", for HLSL; by default the entry point's stage. In
                a container, "vs" or the like picks a stage.
            defines: Macros, as {"NAME": value} or ["NAME=VALUE"].
            include_dirs: Where #include looks, after the current folder.
            compiler_args: Are passed to the HLSL compiler as they are.
        """
        if not isinstance(source, (str, bytes, bytearray, memoryview)) or (
            isinstance(source, str) and "\n" not in source and os.path.isfile(source)
        ):
            raise BadTypeError("expected a shader's text or bytes; Shader.load reads a file")
        contents = source.encode() if isinstance(source, str) else bytes(source)
        options = define_words(defines), words(include_dirs), words(compiler_args)
        self._program = Program((b"<source>", contents, profile, entry, *options))

    @classmethod
    def load(
        cls,
        path: Path,
        *,
        entry: str | None = None,
        profile: str | None = None,
        defines: Defines = (),
        include_dirs: Path | Iterable[Path] = (),
        compiler_args: Iterable[str] = (),
    ) -> Self:
        """The same from a file. "FILE#NAME" picks an entry point, or a shader in a container."""
        shader = cls.__new__(cls)
        options = define_words(defines), words(include_dirs), words(compiler_args)
        shader._program = Program((os.fsencode(path), None, profile, entry, *options))
        return shader

    @property
    def profile(self) -> str:
        """Such as "ps_4_1"."""
        return self._program.reflection.profile

    @property
    def stage(self) -> str:
        """One of "vertex", "hull", "domain", "geometry", "pixel" and "compute"."""
        return self._program.reflection.stage

    @property
    def group_size(self) -> tuple[int, ...] | None:
        """A compute shader's threads in x, y and z."""
        return self._program.reflection.group_size if self.stage == "compute" else None

    @property
    def inputs(self) -> tuple[Port, ...]:
        """Its input signature."""
        return self._program.reflection.inputs

    @property
    def outputs(self) -> tuple[Port, ...]:
        """Its output signature."""
        return self._program.reflection.outputs

    @property
    def resources(self) -> tuple[Resource, ...]:
        """The textures, samplers, UAVs and constant buffers that it uses."""
        return self._program.reflection.resources

    @property
    def constants(self) -> tuple[Constant, ...]:
        """Those that it names."""
        return self._program.reflection.constants

    def run(self, bindings: Bindings | None = None, **options: Unpack[Options]) -> Any:
        """Draws with a pixel shader, or dispatches a compute shader, as `weft run` does.

        Returns the output, or a tuple if there is not just one: the targets, then depth if the
        shader writes it, then the UAVs. Each is the caller's own array or Texture, or else a new
        array. A target is by default (height, width, 4) of float32.

        Args:
            size: (width, height). By default that of `out`, a compute shader's u0, or t0; else
                (256, 256).
            format: A DXGI name for the targets, and for UAVs that have no binding.
            samples: 2, 4, 8 or 16, to multisample. The arrays that come back are resolved.
            out: An array or Texture to draw over, or a tuple with one or None for each target.
            vs, hs, ds, gs: The stages before. With none, the pixel shader covers the target.
            vertices: Arrays by semantic, as {"POSITION": xyz}; an OBJ, glTF or table file; or a
                count. By default, two triangles that cover the target.
            indices: Integers, in any shape. In a strip, -1 starts the next.
            topology: Such as "triangle_strip"; by default "triangle_list".
            bake: True draws the vertices at their TEXCOORD0, and a name at that attribute. It
                needs no vertex shader.
            pad: How many texels a bake's charts are grown by.
            state: Lines of a script's render state, such as "alpha test greater 0.5".
            link: "register", as in Direct3D, or "semantic".
            groups: A dispatch's thread groups in x, y and z. By default, enough to cover the size.
        """
        job = Job(self._program, bindings, options)
        with turn():
            made = _native.run(job.context, job.arguments)
        job.bindings.write_back()
        outputs = tuple(job.output(*output) for output in made)
        return outputs[0] if len(outputs) == 1 else outputs

    def invoke(
        self, inputs: Mapping[str, ArrayLike], bindings: Bindings | None = None
    ) -> dict[str, Array]:
        """Calls a vertex or pixel shader as a function, once for each row of its inputs.

        `inputs` and the result are by semantic. A vector's components are along the last axis, a
        scalar has no such axis, and the other axes broadcast. A pixel shader's result also has
        "discarded", and for derivatives each four invocations are a 2x2 quad.
        """
        return invoke(self._program, inputs, bindings)

    def explain(
        self,
        bindings: Bindings | None = None,
        *,
        pixel: tuple[int, int] | None = None,
        vertex: int | None = None,
        thread: int | tuple[int, ...] | None = None,
        primitive: int | tuple[int, int] | None = None,
        invocation: int | None = None,
        fetches: bool = False,
        lines: tuple[int, int] | None = None,
        steps: tuple[int, int] | None = None,
        **options: Unpack[Options],
    ) -> Trace:
        """Does what `run` would, and traces one invocation, as `weft explain` does.

        Args:
            pixel, vertex, thread, primitive: Which; give the one that suits the shader's stage.
            invocation: Which of several at that place, from 0.
            fetches: Whether to keep only the steps that fetch.
            lines, steps: The first and last of those to keep.
        """
        # In the order of invocation_kind, with the fewest and the most numbers that each takes.
        kinds = (
            ("pixel", pixel, 2, 2),
            ("vertex", vertex, 1, 1),
            ("thread", thread, 1, 3),
            ("primitive", primitive, 1, 2),
        )
        given = [
            (kind, wholes(value, name, fewest, most))
            for kind, (name, value, fewest, most) in enumerate(kinds, 1)
            if value is not None
        ]
        if len(given) != 1:
            raise BadValueError("expected just one of pixel, vertex, thread and primitive")
        kind, place = given[0]
        job = Job(self._program, bindings, options)
        with turn():
            description, page = _native.explain(
                job.context,
                job.arguments,
                kind,
                (*place, 0, 0)[:3],
                invocation is not None,
                whole(invocation or 0, "invocation"),
                fetches,
                (0, 0) if lines is None else wholes(lines, "lines", 2, 2, low=1),
                (0, 0) if steps is None else wholes(steps, "steps", 2, 2, low=1),
            )
        job.bindings.write_back()
        return Trace(description, page)

    def __repr__(self) -> str:
        return f"<weft.Shader {self.profile} {self._program.name}>"
