// Keeps Bokeh from painting a layer whose new data is only half loaded.
//
// Bokeh loads new data in several asynchronous steps. A change of layout in the same message paints at once,
// between two of those steps. That paint throws an error, and the rest of the message is dropped. This patch
// skips such a layer and asks for another paint.
//
// Pin: bokeh>=3.9,<3.10
// Relies on: `set_data`, `_paint` and `request_paint` of `GlyphRendererView`.
// Remove when: Bokeh loads a layer's data in one step, or waits for it before painting.
addEventListener("DOMContentLoaded", () => {
  const view = Bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype
  const { set_data: bokehSetData, _paint: bokehPaint } = view
  view.set_data = async function (...options) {
    this.loadsInProgress = (this.loadsInProgress ?? 0) + 1
    try {
      await bokehSetData.apply(this, options)
    } finally {
      this.loadsInProgress--
    }
  }
  view._paint = function (...options) {
    if (this.loadsInProgress) queueMicrotask(() => this.request_paint())
    else bokehPaint.apply(this, options)
  }
})
