"""The nearest points of two polyhedra, by Wolfe's method on the differences of their generators.

Generators are vertices and rays. A `Vector` of them has whole numbers, and its last entry is the common
denominator, which is 0 for a ray. `whole` scales fractions to whole numbers.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from drviz.core.arrays import Array
from drviz.core.budget import checkpoint
from drviz.numerics.exact.exact_polyhedron import Description, ExactPolyhedron, points, towards
from drviz.numerics.exact.whole_vectors import Vector, dot, negated, orthogonal, orthogonal_part, whole


class Pair(NamedTuple):
    """A nearest pair of points, one of each set."""

    first: Array
    second: Array
    gap: Array  # first − second, rounded only after subtracting


class _Atom(NamedTuple):
    """A generator of the difference: a point or ray of the first set, less one of the second."""

    first: Array
    second: Array
    is_point: bool

    @property
    def difference(self) -> Array:
        found: Array = self.first - self.second
        return found


def project(shape: ExactPolyhedron, w: Array) -> Array:
    """The point of the polyhedron nearest to w, found in fractions and then rounded."""
    return nearest_pair(shape, ExactPolyhedron(len(w), None, Description(points(w[None]), []))).first


def nearest_pair(first: ExactPolyhedron, second: ExactPolyhedron, parallel: float = 0.0) -> Pair:
    """A nearest pair of points. Directions that close the gap at a slope ≤ `parallel` are not followed."""
    n = first.dimension
    zero = _fractions((0,) * n + (1,))
    vertices, rays = zip(*(_vertices_and_rays(shape) for shape in (first, second)), strict=True)
    ray_atoms = [(ray, _Atom(_fractions(ray), zero, False)) for ray in rays[0]]
    ray_atoms += [(negated(ray), _Atom(zero, _fractions(ray), False)) for ray in rays[1]]
    starts = (min(part, key=lambda v: Fraction(dot(v[:n], v), v[n] ** 2)) for part in vertices)
    atoms, weights = [_Atom(_fractions(next(starts)), _fractions(next(starts)), True)], [Fraction(1)]
    limit = Fraction(parallel) ** 2

    def closes(slope: Vector, direction: Vector) -> bool:
        """Whether moving in this direction shortens the gap `slope`, more steeply than `parallel`."""
        if dot(slope, direction) >= 0:
            return False
        new = orthogonal_part(direction[:n], spanned)  # the rest of it can be undone at no cost
        return dot(slope, new) ** 2 > limit * dot(slope, slope) * dot(new, new)

    def better(choices: list[Vector], slope: Vector, here: Array) -> Array | None:
        """The lowest vertex along `slope` of those that shorten the gap from `here`, or None."""
        anchor = whole([*here, 1])
        lower = (vertex for vertex in choices if closes(slope, towards(anchor, vertex)))
        best = min(lower, key=lambda vertex: Fraction(dot(slope, vertex), vertex[n]), default=None)
        return None if best is None else _fractions(best)

    while True:
        checkpoint()
        a = sum((weight * atom.first for weight, atom in zip(weights, atoms, strict=True)), zero)
        b = sum((weight * atom.second for weight, atom in zip(weights, atoms, strict=True)), zero)
        slope, spanned = whole(a - b), orthogonal(map(whole, _edges(atoms)[2]))
        entering = next((atom for ray, atom in ray_atoms if closes(slope, ray)), None)
        if entering is None:
            ours, theirs = better(vertices[0], slope, a), better(vertices[1], negated(slope), b)
            if ours is None and theirs is None:
                break
            # A set that has nothing better offers the best of its vertices that are in use.
            used = [atom for atom in atoms if atom.is_point]
            ours = used[np.argmin([atom.first @ (a - b) for atom in used])].first if ours is None else ours
            if theirs is None:
                theirs = used[np.argmax([atom.second @ (a - b) for atom in used])].second
            entering = _Atom(ours, theirs, True)
        atoms, weights = _minor_cycle([*atoms, entering], [*weights, Fraction(0)])
    return Pair(a.astype(float), b.astype(float), (a - b).astype(float))


def _vertices_and_rays(shape: ExactPolyhedron) -> tuple[list[Vector], list[Vector]]:
    """The vertices and the rays of a polyhedron, with each line as two rays."""
    members, lines = shape.generators
    rays = [member for member in members if not member[-1]]
    return [member for member in members if member[-1]], [*rays, *lines, *map(negated, lines)]


def _fractions(vector: Vector) -> Array:
    """A vertex or a ray as an array of fractions."""
    return np.array([Fraction(entry, vector[-1] or 1) for entry in vector[:-1]], dtype=object)


def _minor_cycle(atoms: list[_Atom], weights: list[Fraction]) -> tuple[list[_Atom], list[Fraction]]:
    """Move towards the shortest vector in the atoms' affine hull, dropping those whose weight runs out."""
    while True:
        best = _shortest_weights(atoms)
        if min(best) > 0:
            return atoms, best
        share = min(old / (old - new) for old, new in zip(weights, best, strict=True) if new <= 0)
        weights = [old + share * (new - old) for old, new in zip(weights, best, strict=True)]
        atoms = [atom for atom, weight in zip(atoms, weights, strict=True) if weight]
        weights = [weight for weight in weights if weight]


def _edges(atoms: list[_Atom]) -> tuple[int, Array, list[Array]]:
    """The index of the first atom that is a point, that point, and the directions that the others add."""
    base = next(index for index, atom in enumerate(atoms) if atom.is_point)
    anchor, others = atoms[base].difference, atoms[:base] + atoms[base + 1 :]
    return base, anchor, [atom.difference - anchor if atom.is_point else atom.difference for atom in others]


def _shortest_weights(atoms: list[_Atom]) -> list[Fraction]:
    """The weights of the shortest vector in the atoms' affine hull. The atoms must be independent."""
    base, anchor, edges = _edges(atoms)
    others = atoms[:base] + atoms[base + 1 :]
    table = [np.array([*(edge @ other for other in edges), -(edge @ anchor)]) for edge in edges]
    for i in range(len(table)):
        table[i] = table[i] / table[i][i]
        table = [row if j == i else row - row[i] * table[i] for j, row in enumerate(table)]
    weights: list[Fraction] = [row[-1] for row in table]
    spent = sum((weight for weight, atom in zip(weights, others, strict=True) if atom.is_point), Fraction(0))
    return [*weights[:base], 1 - spent, *weights[base:]]
