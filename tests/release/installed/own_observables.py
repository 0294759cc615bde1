"""An observable of another package."""

from simcore import MeanOf, Observable


class Place(Observable):
    name = "place"
    description = "The mean of x"
    unit = "length"

    def watch(self, window):
        return MeanOf("x", lambda block: block.positions(slice(None))[..., 0])

    def formula(self, data):
        return data.main["x"]
