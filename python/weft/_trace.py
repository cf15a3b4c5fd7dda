"""The class Trace."""

import html
from types import SimpleNamespace

from ._records import parse_fields


class Trace:
    """What one invocation did, from `Shader.explain`. Jupyter shows it as the interactive page.

    Its attributes, and theirs, are the fields of `weft explain --json`, as in
    `trace.steps[0].fetch.texels[2].weight`. `html` is the page.
    """

    shader: str
    profile: str
    invocation: SimpleNamespace
    executed: int
    omitted: int
    inputs: list[SimpleNamespace]
    outputs: list[SimpleNamespace]
    steps: list[SimpleNamespace]
    discarded: bool
    first_non_finite: SimpleNamespace | None
    error: str | None = None
    html: str

    def __init__(self, description: bytes, page: bytes) -> None:
        vars(self).update(parse_fields(description), html=page.decode(errors="replace"))
        for step in self.steps:
            vars(step).setdefault("fetch", None)
            vars(step).setdefault("source", None)

    def __repr__(self) -> str:
        ((kind, place),) = vars(self.invocation).items()
        at = ", ".join(map(str, place))
        return f"<weft.Trace of {self.shader} at {kind} ({at}): {self.executed} steps>"

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and keys stay out of the notebook's way.
        return (
            '<iframe sandbox="allow-scripts" style="width: 100%; height: 720px; border: 0" '
            f'srcdoc="{html.escape(self.html)}"></iframe>'
        )
