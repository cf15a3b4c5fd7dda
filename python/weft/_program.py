"""A loaded shader, with what loads it again."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._context import call_context
from ._reflection import Reflection

Path: TypeAlias = str | os.PathLike[str]
Defines: TypeAlias = Mapping[str, object] | Iterable[str]


def words(values: Path | Iterable[Path]) -> tuple[bytes, ...]:
    """One string stands for a list of itself, not of its letters."""
    items = [values] if isinstance(values, (str, os.PathLike)) else values
    return tuple(os.fsencode(item) for item in items)


def define_words(defines: Defines) -> tuple[bytes, ...]:
    if isinstance(defines, Mapping):
        return words(
            name if value is None else f"{name}={int(value) if isinstance(value, bool) else value}"
            for name, value in defines.items()
        )
    return words(defines)


class Program:
    def __init__(self, source: "_native.Source") -> None:
        current = call_context()
        shader, path, contents, number = _native.load_shader(current, source)
        self.name = os.fsdecode(source[0])
        # A diff, a pickle and a new context need the shader as it is now, whatever becomes of its
        # file. HLSL is bytecode by now.
        path += b"#%d" % number if number >= 0 else b""
        self.source: _native.Source = (path, contents, None, None, *source[4:])
        self._held = current[0], (source[0], shader)
        self.reflection = Reflection(self._held[1])

    def __reduce__(self) -> tuple[Any, ...]:
        return Program, (self.source,)

    def loaded(self, current: "_native.CallContext") -> "_native.Loaded":
        """A shader runs in the context that loaded it, which `configure` may have replaced."""
        context, loaded = self._held
        if context is not current[0]:
            loaded = loaded[0], _native.load_shader(current, self.source)[0]
            self._held = current[0], loaded
        return loaded
