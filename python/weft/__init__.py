"""Direct3D's shaders and texture unit on the CPU, on NumPy arrays.

texture = weft.Texture(array)
colors = texture.sample(uv, "linear,wrap")
image = weft.Shader.load("tint.cso").run({"t0": texture, "Tint": (1, 0, 0)}, size=(640, 480))
"""

from ._context import configure, info
from ._diff import Diff, diff
from ._errors import Error, Warning
from ._native import VERSION
from ._reflection import Constant, Port, Resource
from ._shader import Shader
from ._texture import Texture
from ._trace import Trace

__version__: str = VERSION
del VERSION

__all__ = [
    "Constant",
    "Diff",
    "Error",
    "Port",
    "Resource",
    "Shader",
    "Texture",
    "Trace",
    "Warning",
    "configure",
    "diff",
    "info",
]

# Tracebacks, help and pickles then give the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
