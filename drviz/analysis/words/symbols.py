"""What each symbol means, so that whatever shows one can also explain it."""

from collections.abc import Iterator

from drviz.methods.step import Point
from drviz.scene.building import problem_of
from drviz.scene.model import Scene
from drviz.text import Span, Text

_BAR = "\u0304"
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_OF_THE_THEORY = {
    "F": "$F$ is one step of Douglas–Rachford, without relaxation.",
    "I": "$I$ is the identity, so $(I − F)w$ is $w − F(w)$.",
    "H": "$H$ bounds the distance to $W̄$ as a multiple of $‖(I − F)w‖$; the smaller, the faster the rate.",
    "S": "$S$ is the most by which a point of the first set can be further from the intersection than from"
    " the second set, as a ratio.",
    "λ": "$λ$ is the relaxation: 1 is the plain step, and 2 goes twice as far.",
    "β": "$β$ is the method's own setting, beta in the side table.",
    "μ": "$μ$ is the larger modulus of strong convexity of the terms, and $μ^*$ that of their conjugates.",
    "C": "$C$ and $K$ are the first and the second cone; $C°$ is the polar cone, and $K^*$ the dual cone.",
    "w": "$w_k$ is the iterate after $k$ steps.",
    f"W{_BAR}": "$W̄$ is the set of fixed points: those that a step leaves where they are.",
    f"X{_BAR}": "$X̄$ is the set of the problem's solutions.",
    f"U{_BAR}": "$Ū$ is the set of the dual problem's solutions.",
    f"Z{_BAR}": "$Z̄$ holds $Ax$ for each solution $(x, y)$; the canvas shows the space of $Ax$ and $b$.",
}


def explanations(text: Text, scene: Scene) -> list[str]:
    """A sentence, with mathematics, for each symbol in the text, in order of appearance."""
    known, names = _OF_THE_THEORY | _of_the_step(scene), {look.name for look in scene.looks}
    if len(scene.specs) > 2:
        names.add("C")  # C is then the third set's name, and no cone
    return list(dict.fromkeys(known[key] for key in _symbols(text) if key in known and key not in names))


def _of_the_step(scene: Scene) -> dict[str, str]:
    """A sentence for each point of the method's step, by its symbol.

    The key "x_" means x with a subscript, since x and y alone are axes.
    """
    terms, points = problem_of(scene).terms, scene.algorithm.outline
    first = next(point for point in points if point.how == "projection")
    found = {}
    if not scene.dual:
        found["u_"] = "$u_{k+1} = w_k − " + "A" * bool(scene.constraint) + "x_{k+1}$ is the dual iterate."
    else:
        found["x_"] = "$x_{k+1}$ is the primal iterate."
    if scene.algorithm.method.on_copies:
        found["m_"] = "$m_k$ is the mean of the copies after $k$ steps."
    for point in points[1:-1]:
        side, source = point.side or 0, point.sources[0].name if point.sources else ""
        which = f"the {ORDINALS[side]} {'set' if terms[side].indicator else 'term'}"
        if "^" in point.name:
            found[point.name.split("_")[0]] = _numbered(point, which)
        elif point.how == "projection":
            name = "uv"[side] if scene.dual else point.name
            made = f"projection of ${source}$ on" if terms[side].indicator else f"prox at ${source}$ of"
            told = f"${name}_k$ is the {made} {which}{': the shadow' * (point is first)}."
            if scene.constraint is not None and not scene.dual:
                told = f"${name}_k$ is ADMM's update of ${name}$, drawn as ${('Ax', 'b − By')[side]}$."
            found[f"{name}_"] = told
        elif point.how == "reflection" and point.sources[1].how == "projection":
            found[point.name] = f"${point.name}$ is the reflection of ${source}$ in {which}."
        else:
            sources = " and ".join(f"${each.name}$" for each in point.sources)
            found[point.name] = f"${point.name}$ is made within a step from {sources}, as the caption shows."
    return found


def _numbered(point: Point, which: str) -> str:
    """A sentence that explains a point which a step makes once for each of several sets."""
    letter, number = point.name.split("_")[0].split("^")
    made = {
        "projection": f"a projection on {which}",
        "shift": f"the copy of the point for {which}",
    }.get(point.how, "a reflection" if point.how == "reflection" else "a point")
    within = "" if point.how == "shift" else ", made within a step as the caption shows"
    return f"${letter}^{{({number})}}$ is {made}{within}."


def _symbols(text: Text) -> Iterator[str]:
    """The symbols in the text, as keys of the tables of explanations."""
    for span, after in zip(text, (*text[1:], Span("")), strict=False):
        if span.level:
            continue
        if span.bar:
            yield span.text + _BAR
        elif span.italic and after.level > 0 and after.text.startswith("("):
            yield f"{span.text[-1]}^{after.text.strip('()')}"
        elif span.italic:
            yield from span.text
            if after.level < 0:
                yield f"{span.text[-1]}_"
        else:
            yield from (letter for letter in span.text if letter in "λβμ")
