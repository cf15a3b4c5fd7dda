"""The toolkit's JSON as objects with attributes."""

import json
from types import SimpleNamespace
from typing import Any

_NOT_FINITE = ("NaN", "Infinity", "-Infinity")
# Fields in which those words are only words.
_TEXTS = ("kind", "name", "text", "semantic", "shader", "path", "file")


def _with_floats(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_floats(item) for item in value]
    return float(value) if isinstance(value, str) and value in _NOT_FINITE else value


def _record(fields: dict[str, Any]) -> SimpleNamespace:
    return SimpleNamespace(
        **{name: value if name in _TEXTS else _with_floats(value) for name, value in fields.items()}
    )


def parse_fields(text: bytes) -> dict[str, Any]:
    """Those of the outermost object."""
    # Minus zero has no fraction in JSON, but is no integer.
    found = json.loads(text, object_hook=_record, parse_int=lambda n: -0.0 if n == "-0" else int(n))
    return dict(vars(found))
