"""All that a page shows of a scene or a lesson.

A stop is one slide of a lesson, and a variant is its scene at one position of the sliders. A variant's
program is the expression tree that the page evaluates, and its engine is the part that takes a step.
"""

import json
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any

from drviz.analysis.sweeps.sweep_text import place_text
from drviz.charts.panels import exported_panels
from drviz.core import resources
from drviz.core.budget import checkpoint
from drviz.core.errors import SceneError
from drviz.exports.web.encoding import Data, in_both_themes, pooled, text_data
from drviz.exports.web.sliders import FEWEST_VALUES, MOST_SLIDERS, slider_values
from drviz.exports.web.variant import variant_of
from drviz.figure.canvas.framing import home_camera
from drviz.figure.drawing.theme import Theme
from drviz.figure.scene_results import finished_results
from drviz.scene.lesson import Lesson, Stop
from drviz.scene.model import Scene
from drviz.scene.parameters import assigned, value_of
from drviz.text import maths, to_unicode, users_text

MOST_STEPS = 2000
MOST_VARIANTS = 500
_MOST_NUMBERS = 60_000  # of a run
_BYTES = 520_000  # packed, that the sliders of a page may take
_ICONS = "play pause first last step-back step-on phase-back phase-on fit follow start"

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class PageContent:
    """The content of one web page, ready to be put into HTML."""

    title: str
    data: Any
    engine: Data | None  # the first scene's program, for scripts; None if its start is fixed
    remarks: tuple[str, ...]  # what the page cannot do, for whoever exports it


def page_content(
    source: Scene | Lesson,
    *,
    steps: int | None = None,
    step: int | None = None,
    follow: bool = False,
    dark: bool | None = None,
    vary: Mapping[str, Sequence[float]] | None = None,
    sliders: bool = True,
    progress: Progress | None = None,
) -> PageContent:
    """Computes a page's content. A scene opens at `step`, and `vary` has the sliders' values.

    If `dark` is None, the reader's surroundings choose the theme.
    """
    if isinstance(source, Lesson):
        stops, typeset = source.stops, source.typeset
        title = users_text(source.title or (source.path.stem if source.path else "Lesson"), typeset)
    else:
        scene = source if steps is None else replace(source, steps=steps)
        stops, typeset = (Stop(scene, scene.notes, step or 0, max(scene.steps, step or 0)),), scene.typeset
        title = users_text(scene.name, typeset)
    share = 1 / max(sum(any(each.can_slide for each in stop.scene.parameters) for stop in stops), 1)
    maker = _StopBuilder(typeset, follow, vary, share * sliders, len(stops), progress)
    made = [maker.stop(index, stop) for index, stop in enumerate(stops)]
    data = {
        "title": text_data(title),
        "lesson": isinstance(source, Lesson),
        "dark": dark,
        "theme": in_both_themes(_colors),
        "icons": {name: (resources.ICONS / f"{name}.svg").read_text("utf-8") for name in _ICONS.split()},
        "stops": made,
    }
    engine = _first_engine(made[0]["variants"][made[0]["own"]])
    return PageContent(to_unicode(title), pooled(data), engine, tuple(dict.fromkeys(maker.remarks)))


def _first_engine(variant: Data) -> Data | None:
    """The part of a variant's program that scripts can use while the rest is still being unpacked."""
    if not (engine := variant["engine"]):
        return None
    nodes = variant["program"]["nodes"][: engine["nodeCount"]]
    count = 1 + max(node[1] for node in nodes if node[0] == "constant")
    constants = [None if "doubles" in each else each for each in variant["program"]["constants"][:count]]
    return {
        "nodes": nodes,
        "varies": variant["program"]["varies"][: len(nodes)],
        "constants": constants,
        **engine,
    }


def _colors(theme: Theme) -> Data:
    """A theme's text fields, such as its single colours, by name."""
    return {key: value for key, value in vars(theme).items() if isinstance(value, str)}


@dataclass
class _StopBuilder:
    """Builds the data of each stop of a lesson. A single scene counts as one stop."""

    typeset: bool
    follow: bool
    vary: Mapping[str, Sequence[float]] | None
    share: float  # of the sliders' allowance, for each stop
    count: int  # of stops
    progress: Progress | None
    remarks: list[str] = field(default_factory=list)

    def stop(self, index: int, stop: Stop) -> Data:
        """The page's data for one stop: its texts, range of steps, sliders and variants."""

        def remark(text: str) -> None:
            """Note something that the page cannot do, for whoever exports it."""
            self.remarks.append(f"Stop {index + 1}: " * (self.count > 1) + text)

        def tell(done: float) -> None:
            """Report the share of this stop that is done, and let the export be cancelled."""
            checkpoint()
            if self.progress:
                self.progress(round(100 * (index + done)), 100 * self.count)

        tell(0)
        scene, cut = _shortened(replace(stop.scene, steps=max(stop.scene.steps, stop.last)))
        follow = self.follow or scene.view.follow
        sliders, variants, own = self._variants(scene, stop, follow, cut, tell)
        for text in filter(None, (cut, *(variant.get("whyFixed") for variant in variants))):
            remark(text)
        if self.share and not self.vary and sum(each.can_slide for each in scene.parameters) > MOST_SLIDERS:
            remark(f"Only the first {MOST_SLIDERS} parameters have sliders.")
        if not self.vary and sliders and max(len(each["labels"]) for each in sliders) == FEWEST_VALUES:
            remark(f"A slider has only {FEWEST_VALUES} values, to keep the page small; --vary chooses more.")
        title = users_text(stop.title, self.typeset) if stop.title else users_text(scene.name, scene.typeset)
        return {
            "title": text_data(title),
            "notes": text_data(users_text(stop.caption, self.typeset)),
            "first": min(stop.first, scene.steps),
            "last": min(stop.last, scene.steps),
            "playThrough": stop.play_through,
            "follow": follow,
            "sliders": sliders,
            "variants": variants,
            "own": own,  # the index of the variant that is shown first
        }

    def _variants(
        self, scene: Scene, stop: Stop, follow: bool, cut: str, tell: Callable[[float], None]
    ) -> tuple[list[Data], list[Data], int]:
        """The sliders, the scene's data for each combination of their values, and the index to show first.

        The last slider's value changes fastest.
        """
        results = finished_results(scene, panels=True)
        usual = ("sweep",) * (scene.sweep is not None) + exported_panels(results)
        home, panels = home_camera(results), usual if stop.panels is None else stop.panels
        shown = partial(variant_of, chosen=panels, follow=follow, has_notes=bool(stop.caption), remark=cut)

        def variant(values: dict[str, float]) -> Data:
            """The page's data for the scene at these parameter values, or the error that they cause."""
            try:
                moved = finished_results(assigned(scene, values), panels=True)
                return shown(moved, home if moved.drawable else home_camera(moved))
            except SceneError as error:
                return {"error": f"No picture: {error.cause}."}

        first = shown(results, home)
        if not (self.vary or (self.share and scene.parameters)):
            return [], [first], 0
        grid = slider_values(scene, int(self.share * _BYTES / _added_bytes(first)), self.vary)
        places = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
        if len(places) > MOST_VARIANTS:
            raise SceneError(f"a page holds at most {MOST_VARIANTS} values, found {len(places):,}", "vary")
        own, variants = {name: value_of(scene, name) for name in grid}, []
        for done, values in enumerate(places):
            tell(done / len(places))
            variants.append(first if values == own else variant(values))
        usable = [index for index, each in enumerate(variants) if "error" not in each]
        if not usable:
            raise SceneError(variants[0]["error"], "vary")
        sliders = [
            {"labels": [text_data(maths(place_text({name: value}, 10))) for value in values]}
            for name, values in grid.items()
        ]
        return sliders, variants, places.index(own) if own in places else usable[0]


def _added_bytes(variant: Data) -> int:
    """About what each further value of a slider adds to a page. The values share nodes and most templates."""
    own = [variant["program"]["constants"], variant["plates"], variant["map"]]
    own += [[panel["chart"], panel["soFar"]] for panel in variant["panels"]]
    return len(zlib.compress(json.dumps(pooled(own), separators=(",", ":")).encode()))


def _shortened(scene: Scene) -> tuple[Scene, str]:
    """The scene cut to the steps that a page can hold, and a sentence that says so ("" if none is cut)."""
    points = 1 + 2 * len(scene.specs)
    most = min(MOST_STEPS, max(_MOST_NUMBERS // (points * scene.dimension), 10))
    if scene.steps <= most:
        return scene, ""
    return replace(scene, steps=most), f"The page holds the first {most:,} of the {scene.steps:,} steps."
