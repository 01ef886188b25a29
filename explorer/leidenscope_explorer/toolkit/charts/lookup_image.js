// Colours a raster in the browser, for `LookupImage` in lookup_image.py. `Raster.image` does it for figures.
//
// A pixel holds the number of its owner, an edge or a node, above 8 bits of opacity. An owner's colour holds
// its own opacity above 24 bits of red, green and blue. The two opacities are multiplied.
// biome-ignore lint/correctness/noUnusedVariables: lookup_image.py appends the call.
function colorRaster({ raster, owners, shown }) {
  const { pixels: rasters, ...position } = raster.data
  const [pixels] = rasters
  if (!pixels) {
    shown.data = { image: [], ...position }
    return
  }
  const colors = owners.data.color
  const image = bokehInternals.zerosLike(pixels)
  for (let at = 0; at < pixels.length; at++) {
    const color = colors[pixels[at] >>> 8] ?? 0
    const opacity = ((color >>> 24) * (pixels[at] & 255)) / 255
    image[at] = (color & 0xffffff) | (opacity << 24)
  }
  shown.data = { image: [image], ...position }
}
