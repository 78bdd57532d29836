"""The offer to make parameters of the unknown names in a draft, which is typed input not yet accepted."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from drviz.errors import SceneError
from drviz.notation import names, naming, notices
from drviz.scene import ties
from drviz.scene.model import Parameter, Scene
from drviz.scene.reading.loading import check
from drviz.scene.reading.matching import listed

_MOST = 6  # more new names than this are prose


def with_new_parameters(
    scene: Scene, texts: Sequence[str], applied: Callable[[Scene], Scene]
) -> Scene | None:
    """The scene with the unknown names in `texts` as new parameters, and the edit `applied` to it.

    Returns None if there are no such names or too many, or if no values that are tried give a valid scene.
    """
    unknown = list(dict.fromkeys(name for text in texts for name in naming.unknown_in(text, scene.values)))
    if not 0 < len(unknown) <= _MOST:
        return None

    def tried(new: list[Parameter]) -> Scene:
        larger = ties.with_parameters_added(scene, new)
        with names.with_parameters(larger.values), notices.collected():
            return applied(larger)

    for new in _first_values(scene, [ties.suggested_parameter(name, texts) for name in unknown], tried):
        with suppress(SceneError):
            found = check(tried(new))
            if set(unknown) <= set(ties.names_of(ties.ties(found))):
                return found
    return None


def offer_text(scene: Scene, larger: Scene) -> str:
    """The question, with a link called "name", whether to add the parameters that only `larger` has."""
    new = list(larger.values)[len(scene.parameters) :]
    offer = f"Make {listed(new, 'and')} {'parameters' if new[1:] else 'a parameter'}"
    return f'Not applied yet. <a href="name">{offer}</a>, with {"sliders" if new[1:] else "a slider"}?'


def _first_values(
    scene: Scene, usual: list[Parameter], tried: Callable[[list[Parameter]], Scene]
) -> Iterator[list[Parameter]]:
    """Candidate starting values for new parameters, first those of the numbers that the names replace."""
    with suppress(SceneError):
        draft = tried(usual)
        yield [ties.parameter_for_number(scene, draft, each.name) or each for each in usual]
    yield usual
    for value in (0.5, 2.0, 0.0, -1.0, 5.0, -5.0):
        yield [replace(each, value=value) for each in usual]
