// Fits a figure to its frame, for `Viewport` in viewport.py.
//
// This runs when the tags of the frame's source change, and when the figure's width does. The first tag counts
// the server's requests. The second is the zoom to return to, if any: the middle's x and y, and the width.
// biome-ignore lint/correctness/noUnusedVariables: viewport.py appends the call.
function fitViewport({ figure, frame, minPixels }, changedModel) {
  const isRequest = changedModel === frame
  if (isRequest) figure.reset.emit()
  else if (figure.hasBeenFitted) return

  // Before the figure is laid out its size means nothing, and the next change of its width tries again.
  const size = bokehInternals.frameSize(figure)
  figure.hasBeenFitted = size?.width > minPixels
  const [, zoom] = frame.tags
  if (!zoom || !figure.hasBeenFitted) return
  const [x, y, width] = zoom
  const height = (width * size.height) / size.width
  bokehInternals.zoomRange(figure.x_range, x - width / 2, x + width / 2)
  bokehInternals.zoomRange(figure.y_range, y - height / 2, y + height / 2)
}
