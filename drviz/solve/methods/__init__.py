"""The methods, one in each file."""

from drviz.solve.methods import (
    aamr,
    alternating,
    circumcentre,
    cyclic,
    douglas_rachford,
    dykstra,
    product,
    raar,
)
from drviz.solve.step import Method

_FILES = douglas_rachford, alternating, dykstra, raar, aamr, circumcentre, cyclic, product
METHODS: dict[str, Method] = {each.METHOD.name: each.METHOD for each in _FILES}
