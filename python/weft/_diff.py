"""Comparing two shaders."""

from collections.abc import Iterable
from types import SimpleNamespace

from . import _native
from ._arrays import whole
from ._bindings import BindingList, Bindings
from ._context import chosen_step_budget, interruptible_context
from ._errors import BadTypeError, BadValueError
from ._job import program_of, size_argument, state_argument
from ._program import words
from ._records import parse_fields
from ._shader import Shader
from ._texels import Texels
from ._texture import Texture


class Diff:
    """What `diff` found. `equal` is the verdict.

    Its attributes, and theirs, are the fields of `weft diff --json`, as in `first.what`. If one was
    asked for, `heat_map` is a picture of where the shaders differ.
    """

    equal: bool
    rounds: int
    endless_rounds: int
    invocations: int
    differing: int
    discarded: int
    largest_absolute: float
    largest_ulps: int
    outputs: list[SimpleNamespace]
    first: SimpleNamespace | None
    shaders: list[SimpleNamespace]
    heat_map: Texture | None

    def __init__(self, description: bytes, heat_map: Texture | None) -> None:
        vars(self).update(parse_fields(description), heat_map=heat_map)
        if self.first:
            self.first.seed = int(self.first.seed)

    def __bool__(self) -> bool:
        raise BadTypeError("the truth of a Diff is ambiguous; use its `equal`")

    def __repr__(self) -> str:
        if self.first is None:
            return f"<weft.Diff: equal in {self.invocations} invocations>"
        return (
            f"<weft.Diff: {self.differing} of {self.invocations} invocations differ; with seed "
            f"{self.first.seed}, {self.first.what} is {' and '.join(self.first.values)}>"
        )


def diff(
    a: Shader,
    b: Shader,
    bindings: Bindings | None = None,
    *,
    size: tuple[int, int] | None = None,
    tolerance: float = 0,
    ignore: str | Iterable[str] = (),
    seed: int = 0,
    rounds: int | None = None,
    state: str | Iterable[str] | None = None,
    link: str | None = None,
    heat_map: bool = False,
) -> Diff:
    """Runs two shaders of one stage on the same inputs, as `weft diff` does.

    Args:
        bindings: As for `Shader.run`, but none is written. What they leave out is random.
        size: (width, height) of each round; by default (64, 64).
        tolerance: The absolute difference that still counts as equal.
        ignore: Outputs that do not count, such as "SV_Target0.a", "u1" or "discard".
        seed: Of the first round.
        rounds: By default 32.
        state, link: As for `Shader.run`.
        heat_map: Whether to make one.
    """
    first, second = program_of(a, "a"), program_of(b, "b")
    if not tolerance >= 0:
        raise BadValueError(f"tolerance: expected 0 or more, not {tolerance}")
    bound = BindingList(bindings, [first.reflection, second.reflection], writes_uavs=False)
    description, picture = _native.diff(
        interruptible_context(),
        first.source,
        second.source,
        bound.finish(),
        size_argument(size),
        tolerance,
        words(ignore),
        whole(seed, "seed", high=2**64 - 1),
        0 if rounds is None else whole(rounds, "rounds", low=1),
        chosen_step_budget(),
        link,
        state_argument(state),
        heat_map,
    )
    return Diff(description, None if picture is None else Texture._of(Texels(picture)))
