"""Whatever is read gives a scene or a SceneError, and whatever is edited can be saved."""

import random
import re
import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from drviz.core.errors import SceneError
from drviz.scene import lesson
from drviz.scene.reading import loading
from drviz.scene.writing import saving

FOLDER = Path(__file__).parent / "format-1"
TEXTS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("*.toml"))}
SCENES = [text for name, text in TEXTS.items() if name != "lesson"]
WORDS = [
    *"[]{}\"'=,.#\n\\-0 \0é",
    "",
    "nan",
    "inf",
    "1e999",
    "1e-320",
    "9" * 5000,
    "[f]",
    "1979-05-27",
    '"""',
]
VALUES: list[Any] = [
    *(
        None,
        True,
        0,
        -1,
        1e-300,
        1e99,
        10**400,
        float("nan"),
        float("inf"),
        1j,
        b"1",
        object(),
        {1},
        {},
        {1: 2},
    ),
    *("", "x", "1/0", "\0", "\ud800", "~nobody/x", "1 2; 3", "cone", "polyhedron", "."),
    *([], [[]], [[[1]]], [1, [2]], [None, 1], ["a", "b"], [0, 0], [[0, 0]], [[1e99, 1e-99]], [{}]),
    *(np.array(1.0), np.zeros((2, 0)), np.zeros((2, 2, 2)), np.array(["x"]), np.eye(2), np.ones(2, complex)),
]


def garbled(text: str, rng: random.Random) -> str:
    tokens = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(rng.randint(1, 2)):
        tokens[rng.randrange(len(tokens))] = rng.choice(rng.choice([WORDS, tokens]))
    return "".join(tokens)


@pytest.mark.parametrize("seed", range(2))
def test_garbled_text(seed: int, tmp_path: Path) -> None:
    rng = random.Random(seed)
    for _ in range(600):
        try:
            loading.from_text(garbled(rng.choice(SCENES), rng), FOLDER / "a.toml")
        except SceneError as error:
            assert error.file and len(str(error)) < 600
    path = tmp_path / "lesson.toml"
    (tmp_path / "every-table.toml").write_text(TEXTS["every-table"], encoding="utf-8")
    for _ in range(100):
        path.write_text(garbled(TEXTS["lesson"], rng), encoding="utf-8")
        with suppress(SceneError):
            lesson.is_lesson(path)
            lesson.load_lesson(path)


@pytest.mark.parametrize("seed", range(2))
def test_garbled_dicts(seed: int) -> None:
    rng = random.Random(seed)
    outcomes = set()
    for _ in range(800):
        scene = tomllib.loads(rng.choice(SCENES))
        table = rng.choice([scene, *(value for value in scene.values() if isinstance(value, dict))])
        table[rng.choice(list(table))] = rng.choice(VALUES)
        try:
            text = saving.to_text(loading.load(scene))
        except SceneError as error:
            assert error.cause and len(str(error)) < 600
            outcomes.add("refused")
        else:
            again = saving.to_text(replace(loading.from_text(text), source=""))
            assert tomllib.loads(again) == tomllib.loads(text)
            outcomes.add("saved")
    assert outcomes == {"refused", "saved"}


@pytest.mark.parametrize("seed", range(2))
def test_any_scene_saves_over_any_text_and_keeps_its_comments(seed: int) -> None:
    rng = random.Random(seed)
    scenes = [loading.from_text(text, FOLDER / "a.toml") for text in SCENES]
    for _ in range(60):
        source = re.sub(r"(?m)^(kind.*|\w+ = \[.*\]|\[\w+\])$", r"\1  # kept", rng.choice(SCENES))
        scene = replace(rng.choice(scenes), source="")
        text = saving.to_text(replace(scene, source=source), FOLDER)
        again = replace(loading.from_text(text, FOLDER / "a.toml"), source="")
        assert saving.to_text(again) == saving.to_text(scene)
        assert text.count("# kept") == source.count("# kept")
