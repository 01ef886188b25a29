// Notes, inside the page, when the pointer last moved and when the network was painted in new colours.
{
  const named = name => Bokeh.documents[0].get_model_by_name(name)
  const stopwatch = { moved: 0, painted: [] }
  window.stopwatch = stopwatch
  let isRecolored = false
  const noteRecoloring = () => {
    isRecolored = true
  }
  for (const layer of ["network.nodes", "network.image"]) {
    named(layer).data_source.properties.data.change.connect(noteRecoloring)
  }
  named("network.parcels")?.glyph.fill_color.transform.properties.palette.change.connect(noteRecoloring)
  Bokeh.index.find_one(named("network")).repainted.connect(() => {
    if (isRecolored) requestAnimationFrame(() => stopwatch.painted.push(performance.now()))
    isRecolored = false
  })
  const noteMove = event => {
    stopwatch.moved = event.timeStamp
  }
  for (const kind of ["pointermove", "wheel"])
    addEventListener(kind, noteMove, { capture: true, passive: true })
}
