import drviz
from drviz.figure.drawing.theme import DARK, LIGHT, channels


def test_a_set_coloured_black_shows_on_a_dark_ground_and_other_colours_are_kept():
    scene = drviz.load("two-lines").with_look(0, color="#000000").with_look(1, color="#cc0000")
    assert LIGHT.for_scene(scene).sets == ("#000000", "#cc0000")
    black, red = DARK.for_scene(scene).sets
    assert min(channels(black)) > max(channels(DARK.paper)) + 90 and red == "#cc0000"
