"""Reading meshes in the Object File Format, and checking whether a mesh is the surface of its convex hull."""

import re
from collections.abc import Iterator

import numpy as np

from drviz.core.arrays import Array, cross, lengths
from drviz.core.errors import SceneError
from drviz.notation.tables import vector
from drviz.notation.text import check_size, counted, on_line, quoted, with_keyboard_signs

Line = tuple[int, list[str]]

# The keyword [ST][C][N][4][n]OFF: texture, colour, normals, a weight, a stated dimension. A count may adjoin.
_HEADER = re.compile(
    r"(?:ST|st)?[Cc]?(?P<normals>N?)(?P<weighted>4?)(?P<sized>n?)(?:OFF|off|Off)(?P<rest>[0-9]*)"
)
_WHOLE = re.compile("[0-9]{1,9}")
_TOLERANCE = 1e-4  # meshes are commonly written with four to six digits


def read_off(text: str) -> tuple[Array, str]:
    """The vertices of a mesh, and a warning if its faces do not form their convex hull (otherwise "")."""
    lines = list(_lines(text))
    if not lines:
        raise SceneError("the file is empty")
    last = lines[-1][0]
    dimension, weighted, count, face_count, start = _header(lines)
    rest = lines[start:]
    if len(rest) < count:
        raise SceneError(f"expected {count} vertices, but the file ends after {len(rest)}", line=last)
    vertices = np.array([_vertex(line, dimension, weighted) for line in rest[:count]])
    faces = [_face(line, count) for line in rest[count : count + face_count]]
    if len(faces) < face_count:
        raise SceneError(
            f"expected {counted(face_count, 'face')}, but the file ends after {len(faces)}", line=last
        )
    if not faces or _fills_hull(vertices, faces):
        return vertices, ""
    return vertices, "The mesh is not convex, or not closed, so its convex hull is used."


def _lines(text: str) -> Iterator[Line]:
    """The number and the words of each line that is not blank or a comment."""
    for place, line in enumerate(with_keyboard_signs(text).split("\n"), 1):
        # less comments and trailing commas
        if words := re.sub(r",(?=\s|$)", " ", line.partition("#")[0]).split():
            yield place, words


def _header(lines: list[Line]) -> tuple[int, bool, int, int, int]:
    """The dimension, whether vertices end in a weight, the two counts, and the index of the next line."""
    place, words = lines[0]
    if "BINARY" in words:
        raise SceneError("binary OFF is not supported; save the mesh as text", line=place)
    header = _HEADER.fullmatch(words[0])  # the keyword is optional
    if header:
        words = [header["rest"], *words[1:]] if header["rest"] else words[1:]
    sized, weighted = bool(header and header["sized"]), bool(header and header["weighted"])
    start = 1
    while len(words) < 2 + sized and start < len(lines) and all(map(_WHOLE.fullmatch, words)):
        place, words, start = lines[start][0], words + lines[start][1], start + 1
    with on_line(place):
        if not 2 <= len(words) - sized <= 3 or not all(map(_WHOLE.fullmatch, words)):
            expected = "the dimension and the numbers" if sized else 'the word "OFF" and the numbers'
            raise SceneError(
                f"expected {expected} of vertices, faces and edges, found {quoted(' '.join(words))}"
            )
        dimension, count, face_count = [*([] if sized else [3]), *map(int, words)][:3]
        check_size(count, dimension)
        if not count or not dimension:
            raise SceneError("the mesh has no vertices, or they have no coordinates")
    # Some programs write flat meshes under the plain keyword.
    if not sized and not weighted and {len(words) for _, words in lines[start : start + count]} == {2}:
        dimension = 2
    return dimension, weighted, count, face_count, start


def _vertex(line: Line, dimension: int, weighted: bool) -> Array:
    """The position on a vertex's line. The normals, colours and texture coordinates after it are ignored."""
    place, words = line
    with on_line(place):
        position = vector(words[: dimension + weighted], length=dimension + weighted)
        if not weighted:
            return position
        if not position[-1]:
            raise SceneError("the vertex is at infinity: its last coordinate is 0")
        return vector([x / float(position[-1]) for x in position[:-1].tolist()])


def _face(line: Line, count: int) -> list[int]:
    """The vertex numbers on a face's line, of a mesh with `count` vertices."""
    place, words = line
    size = int(words[0]) if _WHOLE.fullmatch(words[0]) else 0
    corners = words[1 : size + 1]
    if not size or len(corners) < size or not all(_WHOLE.fullmatch(c) and int(c) < count for c in corners):
        expected = f"a face: a count and that many vertex numbers from 0 to {count - 1}"
        raise SceneError(f"expected {expected}, found {quoted(' '.join(words))}", line=place)
    return [int(corner) for corner in corners]


def _fills_hull(vertices: Array, faces: list[list[int]]) -> bool:
    """Whether the faces form the convex hull, judged by area and volume so that orientation is ignored."""
    from scipy.spatial import ConvexHull, QhullError

    centred = vertices - vertices.mean(axis=0)
    if not centred.any():
        return True
    # Convexity survives a linear map, and equal spread in all directions suits one tolerance.
    points, spread, _ = np.linalg.svd(centred / np.abs(centred).max(), full_matrices=False)
    rank = int((spread > spread[0] * 1e-6).sum())
    if rank != 2 and rank != 3:
        return rank < 2
    try:
        hull = ConvexHull(points[:, :rank])
    except QhullError:
        return False
    points = np.pad(points[:, :rank], [(0, 0), (0, 3 - rank)])
    fans = [
        (i, face[0], face[k], face[k + 1]) for i, face in enumerate(faces) for k in range(1, len(face) - 1)
    ]
    if not fans:
        edges = np.array([(face[0], face[-1]) for face in faces])
        outline = lengths(points[edges[:, 0]] - points[edges[:, 1]]).sum()
        return rank == 2 and bool(abs(outline / hull.area - 1) < _TOLERANCE)
    owners, a, b, c = np.array(fans).T
    areas = np.zeros((len(faces), 3))
    np.add.at(areas, owners, cross(points[b] - points[a], points[c] - points[a]) / 2)
    if rank == 2:
        return bool(abs(lengths(areas).sum() / hull.volume - 1) < _TOLERANCE)
    volume = np.abs((areas * points[[face[0] for face in faces]]).sum(axis=1)).sum() / 3
    return bool(max(abs(lengths(areas).sum() / hull.area - 1), abs(volume / hull.volume - 1)) < _TOLERANCE)
