"""How each point of a step is made, drawn and spoken of. In texts, #0 stands for k and #1 for k + 1."""

from dataclasses import replace

import numpy as np

from drviz.figure.canvas.caption import phase_words
from drviz.figure.canvas.construction import colors_of, inks_of, on_show, ranks_of, station_name
from drviz.figure.drawing.theme import Theme
from drviz.figure.stage import Stage
from drviz.solve.methods.douglas_rachford import METHOD
from drviz.solve.step import Algorithm, Step
from drviz.web.encoding import Data, text_data

_K = 987_654_320  # a step's number that stands out in a text


def phases_of(stage: Stage, theme: Theme) -> Data:
    """`uncentred` is for a step that finds no circumcentre."""
    algorithm = stage.scene.algorithm
    centred = algorithm.outline[-1].how == "centre"
    return {
        "usual": _phases(stage, algorithm, theme),
        "uncentred": _phases(stage, replace(algorithm, method=METHOD), theme) if centred else None,
    }


def _phases(stage: Stage, algorithm: Algorithm, theme: Theme) -> list[Data]:
    """A source is the number of a station, or −1 − i for the memory's entry i."""
    w = np.zeros(1)
    memory = [w - 1 - index for index in range(len(algorithm.memory(w)))]
    step = Step(algorithm, lambda side, at: at, w, memory, 0, w - 1 - len(memory))
    inks, colors, ranks, phases = inks_of(step, theme), colors_of(step, theme), ranks_of(step), []
    for index, point in enumerate(step.points):
        words, equation = phase_words(stage, step, point, _K, theme) if index else ((), "")
        projects = point.how == "projection"
        constrained = projects and stage.scene.constraint is not None and not stage.scene.dual
        phases.append(
            {
                "how": point.how,
                "sources": [
                    step.points.index(each) if each in step.points else int(each.at[0])
                    for each in point.sources
                ],
                "side": point.side,
                "onSet": projects and stage.problem.terms[point.side or 0].indicator,
                "afresh": point.afresh,
                "shown": on_show(step, index),
                "rank": ranks.index(index),
                "name": _template(station_name(stage, step, point, _K)),
                "variable": f"{point.name}_{{#1}}" * constrained,
                "words": text_data(words),
                "equation": _template(equation),
                "ink": inks[index],
                "color": colors[index],
            }
        )
    return phases


def _template(text: str) -> str:
    return text.replace(str(_K), "#0").replace(str(_K + 1), "#1")
