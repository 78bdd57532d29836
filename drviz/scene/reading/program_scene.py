"""The scene of a linear or quadratic program in an MPS or LP file: f is its feasible set, and g its cost."""

from pathlib import Path

import numpy as np

from drviz.core.errors import SceneError
from drviz.scene.data_files import importing
from drviz.scene.data_files.linear_programs import Program
from drviz.scene.model import Scene, TermSpec

_STEPS = 200
_MOST_NAMES = 40  # of variables, in the notes


def scene_of_program(path: Path) -> Scene:
    """The scene of an MPS or LP file. It has no path, so saving it asks for a name."""
    program, warnings = importing.read_program(path)
    sign = -1.0 if program.maximise else 1.0
    cost = {"c": sign * program.c + 0.0}
    if program.Q is not None:
        cost["Q"] = sign * program.Q + 0.0
    rows = dict(program.constraints)
    if not len(rows["beq"]):
        del rows["Aeq"], rows["beq"]
    change = _change_of_objective(program)
    name = path.name.encode(errors="replace").decode()
    kind = "linear" if program.Q is None else "quadratic"
    notes = [f"The {kind} program in {name}. {_variables(program)}", change, *warnings]
    return Scene(
        (
            TermSpec("polyhedron", rows, notice="\n".join(warnings)),
            TermSpec("quadratic", cost, notice=change),
        ),
        np.zeros(len(program.variables)),
        title=name[: name.lower().rindex(importing.format_of(path))],
        notes="\n".join(filter(None, notes)),
        steps=_STEPS,
    )


def in_terms_of_program(error: SceneError) -> str:
    """Why the scene of a program was refused, without the keys of a scene file."""
    if error.cause.startswith("the set is empty"):
        return "the model is infeasible: no point meets all of its constraints"
    if error.key == "g.Q":
        return "the quadratic objective must be convex if it is minimised, and concave if it is maximised"
    return error.cause


def _change_of_objective(program: Program) -> str:
    """A sentence on how the file's objective differs from the cost that is minimised; "" if it does not."""
    offset = f"{program.offset:.15g}".replace("-", "−")
    if program.maximise:
        objective = f"{offset} minus the cost" if program.offset else "minus the cost"
        return f"The file maximises, and drviz minimises: the file's objective is {objective}."
    if program.offset:
        return f"The cost has no constant term: the file's objective is {offset} plus the cost."
    return ""


def _variables(program: Program) -> str:
    """A sentence that says which of the file's variables each coordinate is."""
    names = program.variables
    if len(names) == 1:
        return f"The coordinate is its variable {names[0]}."
    rest = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return f"The coordinates are its variables in the order {', '.join(names[:_MOST_NAMES])}{rest}."
