"""A raster that the browser colours itself, so that a new partition sends colours and no pixels."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from numpy.typing import NDArray

from leidenscope.plotting.raster import Raster

from ...assets import read_asset

_COLOR_RASTER = read_asset("toolkit/charts/lookup_image.js") + "colorRaster({raster, owners, shown})"
_COLUMNS = ("pixels", "x", "y", "dw", "dh")


class LookupImage:
    """Fills an image layer, whose data from then on exists in the browser only."""

    def __init__(self, layer: Any) -> None:
        self._raster = ColumnDataSource({column: [] for column in _COLUMNS})
        self._owners = ColumnDataSource({"color": []})
        self._raster_count = 0
        layer.data_source.syncable = False
        sources = {"raster": self._raster, "owners": self._owners, "shown": layer.data_source}
        self._owners.js_on_change("data", CustomJS(args=sources, code=_COLOR_RASTER))
        layer.tags = [self._owners]  # Bokeh sends only the models that the figure leads to

    def set_raster(self, raster: Raster) -> None:
        """Send a new raster. It is shown at the next call of `set_colors`."""
        left, right, bottom, top = raster.bounds
        values = (raster.pixels, left, bottom, right - left, top - bottom)
        self._raster.data = {column: [value] for column, value in zip(_COLUMNS, values, strict=True)}
        self._raster_count += 1

    def set_colors(self, colors: NDArray[np.uint32]) -> None:
        """Colour the raster, given the packed RGBA of each edge or node that owns pixels in it."""
        # Equal data would not count as a change in the browser, although the raster may be new.
        # An unused last entry therefore counts the rasters.
        self._owners.data = {"color": np.append(colors, np.uint32(self._raster_count))}

    def clear(self) -> None:
        if self._raster.data["pixels"]:
            self._raster.data = {column: [] for column in _COLUMNS}
            self._owners.data = {"color": []}
