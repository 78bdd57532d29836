"""The methods, one in each file."""

from drviz.methods.built_in import (
    aamr,
    alternating,
    circumcentre,
    cyclic,
    douglas_rachford,
    dykstra,
    product_space,
    raar,
)
from drviz.methods.step import Method

_FILES = douglas_rachford, alternating, dykstra, raar, aamr, circumcentre, cyclic, product_space
METHODS: dict[str, Method] = {each.METHOD.name: each.METHOD for each in _FILES}
