// Bokeh takes in new data over several steps. A change of layout in the same message paints at once, between
// two of them, which fails and drops the rest of the message. Leave such a layer to the paint that follows.
addEventListener("DOMContentLoaded", () => {
  const layer = Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype
  const {set_data, _paint} = layer
  layer.set_data = async function (...options) {
    this.loading = (this.loading ?? 0) + 1
    try {
      await set_data.apply(this, options)
    } finally {
      this.loading--
    }
  }
  layer._paint = function (...options) {
    if (this.loading) queueMicrotask(() => this.request_paint())
    else _paint.apply(this, options)
  }
})
