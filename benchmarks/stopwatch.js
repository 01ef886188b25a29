// Notes, inside the page, when the pointer last moved and when the network was painted in new colours.
() => {
  const named = name => Bokeh.documents[0].get_model_by_name(name)
  const watch = window.stopwatch = {moved: 0, painted: []}
  let recoloured = false
  for (const layer of ["network.nodes", "network.image"])
    named(layer).data_source.properties.data.change.connect(() => { recoloured = true })
  named("network.parcels")?.glyph.fill_color.transform.properties.palette.change.connect(() => { recoloured = true })
  Bokeh.index.find_one(named("network")).repainted.connect(() => {
    if (recoloured) requestAnimationFrame(() => watch.painted.push(performance.now()))
    recoloured = false
  })
  for (const kind of ["pointermove", "wheel"])
    addEventListener(kind, event => { watch.moved = event.timeStamp }, {capture: true, passive: true})
}
