"""The methods, one in each file."""

from drviz.solve.methods import aamr, alternating, circumcentre, douglas_rachford, dykstra, raar
from drviz.solve.step import Method

METHODS: dict[str, Method] = {
    each.METHOD.name: each.METHOD
    for each in (douglas_rachford, alternating, dykstra, raar, aamr, circumcentre)
}
