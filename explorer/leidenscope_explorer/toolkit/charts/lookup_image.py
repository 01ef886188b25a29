"""A raster that the browser colours itself, so that a new partition sends colours and no pixels."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS
from numpy.typing import NDArray

from leidenscope.plotting.raster import Raster

_LOOK_UP = """
const {pixels: [pixels], ...place} = raster.data, {color} = owners.data
const image = pixels && new pixels.constructor(pixels.length, pixels.shape)
for (let at = 0; at < pixels?.length; at++) {
  const packed = color[pixels[at] >>> 8] ?? 0
  image[at] = packed & 0xffffff | (packed >>> 24) * (pixels[at] & 255) / 255 << 24
}
shown.data = {image: image ? [image] : [], ...place}
"""
_COLUMNS = ("pixels", "x", "y", "dw", "dh")


class LookupImage:
    """Fills an image layer, whose data from then on exists in the browser only."""

    def __init__(self, layer: Any) -> None:
        self._raster = ColumnDataSource({column: [] for column in _COLUMNS})
        self._owners = ColumnDataSource({"color": []})
        self._placed = 0
        layer.data_source.syncable = False
        sources = {"raster": self._raster, "owners": self._owners, "shown": layer.data_source}
        self._owners.js_on_change("data", CustomJS(args=sources, code=_LOOK_UP))
        layer.tags = [self._owners]  # Bokeh sends only the models that the figure leads to

    def place(self, raster: Raster) -> None:
        """It shows with the next colours."""
        left, right, bottom, top = raster.bounds
        values = (raster.pixels, left, bottom, right - left, top - bottom)
        self._raster.data = {column: [value] for column, value in zip(_COLUMNS, values, strict=True)}
        self._placed += 1

    def color(self, colors: NDArray[np.uint32]) -> None:
        # Equal data would not count as a change in the browser, although the raster may be new.
        self._owners.data = {"color": np.append(colors, np.uint32(self._placed))}

    def clear(self) -> None:
        if self._raster.data["pixels"]:
            self._raster.data = {column: [] for column in _COLUMNS}
            self._owners.data = {"color": []}
