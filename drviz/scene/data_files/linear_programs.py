"""Linear and quadratic programs in the MPS and CPLEX LP formats, which HiGHS reads.

Where HiGHS would pass over part of a file, or make another program of it, the file is refused or a warning
is raised here.
"""

import re
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from drviz.core import limits
from drviz.core.arrays import Array
from drviz.core.errors import SceneError
from drviz.core.temporaries import temporary_in
from drviz.notation.notices import warn
from drviz.notation.text import check_size, counted, quoted, with_keyboard_signs
from drviz.scene.data_files.mps_dialects import prepared_mps

_SMALLEST_ENTRY = 1e-12  # HiGHS drops entries up to this size, and allows no lower setting
_OPTIONS = {
    "log_to_console": False,
    "small_matrix_value": _SMALLEST_ENTRY,
    "large_matrix_value": limits.LARGEST_NUMBER,
    "infinite_cost": limits.LARGEST_NUMBER,
}


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise or maximise ½xᵀQx + cᵀx + offset, subject to the constraints."""

    variables: tuple[str, ...]
    constraints: dict[str, Array]  # A, b, Aeq and beq, with the variables' bounds as the last rows
    c: Array
    Q: Array | None
    offset: float
    maximise: bool


def read_lp(text: str) -> Program:
    """The program in a text of the CPLEX LP format."""
    text = with_keyboard_signs(text).replace("≤", "<=").replace("≥", ">=")
    # An objective as lp_solve writes it: "max: 3x + 2y;".
    if re.search(r"^\s*(?:max|min)\w*\s*:[^;]*;", text, re.I | re.M):
        raise SceneError("this is lp_solve's LP format, and drviz reads that of CPLEX; save the model as MPS")
    program = _program(_read_by_highs(text, ".lp"))
    for name in program.variables:
        if name.count("(") != name.count(")"):  # to HiGHS, 2 (x + y) has the variables "(x" and "y)"
            raise SceneError(f"the LP format cannot group terms in brackets, as at {quoted(name)}")
    return program


def read_mps(text: str) -> Program:
    """The program in a text of any MPS dialect."""
    file = prepared_mps(text)
    model = _read_by_highs(file.text, ".mps")
    program = _program(model)
    kinds = zip(program.variables, model.lp_.integrality_, strict=False)
    if any(kind.name == "kInteger" and name not in file.bounded for name, kind in kinds):
        warn("An integer variable that the file gives no bounds lies between 0 and 1, as HiGHS reads it.")
    return replace(program, maximise=file.maximise)


def _read_by_highs(text: str, suffix: str) -> Any:
    """The model that HiGHS reads from a text. HiGHS reads only files, so it gets a copy in UTF-8."""
    try:
        import highspy
    except ImportError as error:
        cause = f"reading {suffix} files needs the package highspy, which cannot be loaded ({error})"
        raise SceneError(f"{cause}; install it with: python -m pip install highspy") from None
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    log: list[str] = []
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    try:
        with temporary_in(Path(tempfile.gettempdir())) as folder:
            folder.mkdir(0o700)
            (copy := folder / f"model{suffix}").write_bytes(f"{text}\n".encode(errors="replace"))
            failed = highs.readModel(str(copy)) == highspy.HighsStatus.kError
    except OSError as error:
        raise SceneError(f"no temporary copy could be written for HiGHS to read: {error.strerror}") from None
    except (ValueError, RuntimeError, IndexError):  # from C++, or from a message that cuts a letter in two
        failed = True
    _check_log([message.replace(str(copy), "the file") for message in log], failed)
    return highs.getModel()


def _check_log(log: list[str], failed: bool) -> None:
    """Refuses a file of which HiGHS could not read all, and passes its other warnings on."""
    for message in log:
        if tiny := re.search(r"contains (\d+) \|value.*below", message):
            warn(f"HiGHS dropped {counted(int(tiny[1]), 'coefficient')} of size {_SMALLEST_ENTRY:g} or less.")
        elif unknown := re.match(r'WARNING: Line "(.*?)" of \w+ section .*with spaces', message):
            # HiGHS would go on to read the file as fixed MPS, which it is known not to be.
            raise SceneError(f"{quoted(unknown[1])} names an unknown row, or its fields are out of place")
        elif re.match("ERROR|WARNING.*(ignor|same name|fixed format)", message):
            place = re.search(r"--> the file:(\d+)", message)
            cause = f"HiGHS cannot read this as written: {_first_line(message)}"
            raise SceneError(cause, line=int(place[1]) if place else None)
        elif message.startswith("WARNING") and "appears more than once" not in message:  # those are summed
            warn(f"HiGHS warns: {_first_line(message)}.")
    if failed:
        raise SceneError("HiGHS cannot read this file, and gives no reason")


def _first_line(message: str) -> str:
    """The first line of a HiGHS message, without its label, cut short and made printable."""
    words = " ".join(message.partition(":")[2].strip().partition("\n")[0].split())
    return "".join(c if c.isprintable() else "\ufffd" for c in words[:200]).replace("`", '"')


def _program(model: Any) -> Program:
    """A HiGHS model as a dense Program, with integer variables relaxed. One over the limits is refused."""
    lp = model.lp_
    n, variables = lp.num_col_, tuple(lp.col_names_)
    if not n:
        raise SceneError("the file holds no model: it has no variables")
    if n > limits.DIMENSION:
        raise SceneError(f"the model has {n:,} variables, and the limit is {limits.DIMENSION:,}")
    check_size(lp.num_row_, n)
    matrix, c, Q = _dense(lp.a_matrix_, lp.num_row_, n), np.array(lp.col_cost_, dtype=float), None
    if model.hessian_.dim_ and (triangle := _dense(model.hessian_, n, n)).any():
        Q = np.tril(triangle) + np.tril(triangle, -1).T
    if not np.all(np.abs([*c, lp.offset_]) < limits.LARGEST_NUMBER) or not np.isfinite(matrix).all():
        raise SceneError(f"expected finite coefficients below {limits.LARGEST_NUMBER:g}")
    used = matrix.any(axis=0) | (c != 0) | (False if Q is None else Q.any(axis=0))
    if unused := [name for name, appears in zip(variables, used, strict=True) if not appears]:
        others = f" and {len(unused) - 1} more are" if len(unused) > 1 else " is"
        warn(f"The variable {quoted(unused[0])}{others} in no constraint and not in the objective.")
    lower, upper = _relaxed_bounds(lp)
    constraints = _constraints(
        np.vstack([matrix, np.eye(n)]), np.append(lp.row_lower_, lower), np.append(lp.row_upper_, upper)
    )
    return Program(variables, constraints, c, Q, float(lp.offset_), lp.sense_.name == "kMaximize")


def _dense(sparse: Any, rows: int, columns: int) -> Array:
    """The dense form of a sparse matrix that HiGHS stores by columns."""
    dense, counts = np.zeros((rows, columns)), np.diff(sparse.start_)
    places = np.array(sparse.index_, dtype=int), np.repeat(np.arange(len(counts)), counts)
    dense[places[0][: counts.sum()], places[1]] = sparse.value_[: counts.sum()]
    return dense


def _relaxed_bounds(lp: Any) -> tuple[Array, Array]:
    """The variables' bounds. Those of a semi-continuous variable are widened to hold 0."""
    lower, upper = np.array(lp.col_lower_, dtype=float), np.array(lp.col_upper_, dtype=float)
    kinds = [kind.name for kind in lp.integrality_]
    semi = [index for index, kind in enumerate(kinds) if kind.startswith("kSemi")]
    lower[semi], upper[semi] = np.minimum(lower[semi], 0), np.maximum(upper[semi], 0)
    counts = Counter("integer" if kind.endswith("Integer") else kind for kind in kinds)
    if counts["integer"]:
        warn(f"The relaxation is taken: {counted(counts['integer'], 'integer variable')} may be fractional.")
    if semi:
        variables = counted(len(semi), "semi-continuous variable")
        warn(f"The relaxation is taken: {variables} may also lie between 0 and the bounds.")
    for index in np.flatnonzero(lower > upper)[:1]:
        bounds = f"the lower bound {lower[index]:g} and the upper bound {upper[index]:g}"
        hint = "; a lower bound is 0 unless the file gives another" if lower[index] == 0 else ""
        raise SceneError(f"the model is infeasible: {quoted(lp.col_names_[index])} has {bounds}{hint}")
    return lower, upper


def _constraints(rows: Array, lower: Array, upper: Array) -> dict[str, Array]:
    """lower ≤ rows·x ≤ upper, as Ax ≤ b and Aeq·x = beq, in the order of the rows."""
    if not (np.all(lower < np.inf) and np.all(upper > -np.inf)):
        raise SceneError("the model is infeasible: a bound is infinite on the wrong side, or is not a number")
    equal = lower == upper
    row, is_upper = np.nonzero(np.isfinite(np.column_stack([lower, upper])) & ~equal[:, None])
    check_size(len(row), 0)
    signs = np.where(is_upper, 1.0, -1.0)
    A, b = signs[:, None] * rows[row] + 0.0, np.where(is_upper, upper[row], -lower[row]) + 0.0
    return {"A": A, "b": b, "Aeq": rows[equal], "beq": upper[equal] + 0.0}
