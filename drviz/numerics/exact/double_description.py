"""From the inequalities of a cone to its generators, by Motzkin's method. By polarity it also goes back."""

from collections.abc import Sequence
from typing import NamedTuple

from drviz.budget import OverBudgetError, checkpoint
from drviz.numerics.exact.vectors import Vector, combined, dot, negated

_MOST_RAYS = 3000  # the limit beyond 3D, where the number of rays explodes


class Cone(NamedTuple):
    """A polyhedral cone, as cone(rays) + span(lines)."""

    rays: list[Vector]
    lines: list[Vector]
    holding: list[int]  # for each ray, a bit for each row that it meets with equality


def generate(rows: Sequence[Vector], equations: Sequence[Vector], width: int) -> Cone:
    """The generators of {v : rows·v ≤ 0, equations·v = 0}, found by adding one row at a time."""
    lines: list[Vector] = [tuple(int(i == j) for j in range(width)) for i in range(width)]
    for equation in equations:
        checkpoint()
        lines = _without_line(lines, equation)[1]
    rank = len(lines)
    rays: list[Vector] = []
    holding: list[int] = []
    for index, row in enumerate(rows):
        checkpoint()
        bit, sides = 1 << index, [dot(row, ray) for ray in rays]
        inward, lines = _without_line(lines, row)
        if inward is not None:  # the row turns a line into a ray, along which the others slide onto it
            depth = -dot(row, inward)
            rays = [combined(depth, ray, side, inward) for ray, side in zip(rays, sides, strict=True)]
            rays, holding = [*rays, inward], [*(held | bit for held in holding), bit - 1]
            continue
        kept = [i for i, side in enumerate(sides) if side <= 0]
        crossings = [
            (combined(sides[out], rays[inside], -sides[inside], rays[out]), shared | bit)
            for out, side in enumerate(sides)
            if side > 0
            for inside in kept
            if (shared := holding[out] & holding[inside]).bit_count() >= rank - len(lines) - 2
            and sides[inside]
            and sum(held & shared == shared for held in holding) == 2  # the two span an edge
        ]
        rays = [rays[i] for i in kept] + [ray for ray, _ in crossings]
        holding = [holding[i] | (0 if sides[i] else bit) for i in kept] + [held for _, held in crossings]
        if width > 4 and len(rays) > _MOST_RAYS:
            raise OverBudgetError
    return Cone(rays, lines, holding)


def _without_line(lines: list[Vector], row: Vector) -> tuple[Vector | None, list[Vector]]:
    """A line that the row cuts, pointing to its inner side, and a basis of those that it does not cut."""
    sides = [dot(row, line) for line in lines]
    cut = next((i for i, side in enumerate(sides) if side), None)
    if cut is None:
        return None, lines
    inward = lines[cut] if sides[cut] < 0 else negated(lines[cut])
    rest = [combined(abs(sides[cut]), lines[i], side, inward) for i, side in enumerate(sides) if i != cut]
    return inward, rest
