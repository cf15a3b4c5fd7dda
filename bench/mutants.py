"""Measures how much `weft diff` finds, for docs/diff.md.

Usage: mutants.py WEFT TRIALS SHADER...

Each trial changes or inserts one instruction in a pixel, vertex or domain shader, picked with a
fixed seed, and compares the result with the original. Where NAME.dxil lies beside a shader, that
takes the original's place, with a tolerance.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Optional

SWAPS = {"mul": "add", "add": "mul", "max": "min", "min": "max", "lt": "ge", "ge": "lt",
         "dp3": "dp4", "dp4": "dp3", "div": "mul", "mad": "mad_sat"}
INSTRUCTION = re.compile(rf"\s*({'|'.join(SWAPS)}|mov|lrp|cmp|sample|texld) ")


def mutate(line: str, rng: random.Random) -> Optional[list[str]]:
    """What takes the line's place, with the changed instruction last."""
    opcode, operands = line.split(None, 1)
    destination, sources = operands.split(",", 1)
    register = destination.split(".")[0]
    swizzled = re.sub(r"\.[xyzw]+", lambda found: found[0].translate(str.maketrans("xy", "yx")),
                      sources, count=1)
    negated = re.sub(r"(?<= )(?=[rv]\d)", "-", sources, count=1)
    choice = rng.choice([
        [f"{SWAPS.get(opcode, opcode)} {operands}"],
        [f"{opcode} {destination},{swizzled}"],
        [f"{opcode} {destination},{negated}"],
        [line, f"add {destination}, {register}, {register}"],
    ])
    return None if choice[-1].split() == line.split() else choice


def trial(weft: str, shader: Path, mutant: Path, rng: random.Random) -> Optional[str]:
    """The outcome, or None if there was no valid mutant to compare."""
    listing = subprocess.run([weft, "dis", shader], capture_output=True, encoding="latin-1").stdout
    lines = listing.splitlines()
    indices = [index for index, line in enumerate(lines) if INSTRUCTION.match(line)]
    if len(indices) < 4 or not re.search(r"^\s*[pvd]s_", listing, re.MULTILINE):
        return None
    index = rng.choice(indices)
    changed = mutate(lines[index], rng)
    if not changed:
        return None
    mutant.write_text("\n".join([*lines[:index], *changed, *lines[index + 1:], ""]), "latin-1")
    twin = shader.with_suffix(".dxil")
    original = [str(twin), "--tolerance", "0.002"] if twin.exists() else [str(shader)]
    done = subprocess.run([weft, "diff", *original, mutant, "--json"], capture_output=True)
    if done.returncode != 1:
        return "equal" if done.returncode == 0 else None
    divergence = json.loads(done.stdout)["first"]["divergence"]
    step = divergence and divergence["steps"][1]
    if not step:
        return "different, and no line was named"
    distance = abs(step["line"] - index - len(changed))
    named = "that line" if not distance else "one within two" if distance <= 2 else "another"
    return f"different, and {named} was named"


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    weft, trials, shaders = sys.argv[1], int(sys.argv[2]), sorted(map(Path, sys.argv[3:]))
    rng = random.Random(1)
    outcomes: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(100 * trials):
            outcome = trial(weft, rng.choice(shaders), Path(folder, "mutant.asm"), rng)
            outcomes += [outcome] if outcome else []
            if len(outcomes) == trials:
                break
    for outcome, count in Counter(outcomes).most_common():
        print(f"{count:5}  {outcome}")


if __name__ == "__main__":
    main()
