// Keeps Bokeh from laying out a plot that is still being built.
//
// Bokeh builds a new child in several asynchronous steps, and counts it as a child from the first. If another
// part of the page changes meanwhile, the whole page is laid out, and the unfinished plot throws an error.
// This patch passes over such a plot. Its own last step lays out the page again.
//
// Pin: bokeh>=3.9,<3.10
// Relies on: `layout`, `_measure_layout` and `_after_layout` of `PlotView`.
// Remove when: Bokeh lays out only those children that it has finished building.
addEventListener("DOMContentLoaded", () => {
  const view = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
  for (const step of ["_measure_layout", "_after_layout"]) {
    const bokehStep = view[step]
    view[step] = function () {
      if (this.layout !== undefined) bokehStep.call(this)
    }
  }
})
