// Projects the sources of `RotationView` onto the screen, as `Layout3D.scene` and `Mesh.seen_along` do for figures.
const PATH_BREAK = NaN // starts the next part of a path
const PIXELS_PER_RADIAN = 130
const MAX_TILT = 1.57 // a quarter turn, which looks straight down or up

// Return the directions in space that point across the screen, up it, and towards the viewer.
function axesOf({ turn, tilt }) {
  const { sin, cos } = Math
  return [
    [cos(turn), -sin(turn), 0],
    [sin(turn) * sin(tilt), cos(turn) * sin(tilt), cos(tilt)],
    [-sin(turn) * cos(tilt), -cos(turn) * cos(tilt), sin(tilt)],
  ]
}

// Overwrite x and y in a source. `ends` are the suffixes of its columns: "0" and "1" for the ends of an edge.
function project(source, ends, [across, up, towards]) {
  const data = source.data
  for (const end of ends) {
    const [right, front, top] = ["right", "front", "up"].map(name => data[name + end] ?? [])
    for (let i = 0; i < right.length; i++) {
      const along = axis => axis[0] * right[i] + axis[1] * front[i] + axis[2] * top[i]
      data[`x${end}`][i] = along(across)
      data[`y${end}`][i] = along(up)
      if (data.base_size) {
        // Nearer nodes are larger, and farther ones fainter.
        data.size[i] = data.base_size[i] * (1 + 0.4 * along(towards))
        data.alpha[i] = data.base_alpha[i] * Math.min(1, 0.8 + 0.6 * along(towards))
      }
    }
  }
  source.change.emit()
}

// Draw the glass brain: its body from the triangles that face one way, and its folds where the surface turns
// away from the viewer.
function projectBrain({ mesh, body, folds }, [across, up, towards]) {
  const {
    points: [points = []],
    normals: [normals = []],
    triangles: [triangles = []],
  } = mesh.data
  const along = (values, [a, b, c]) =>
    Float32Array.from(
      { length: values.length / 3 },
      (_, i) => a * values[3 * i] + b * values[3 * i + 1] + c * values[3 * i + 2],
    )
  const x = along(points, across)
  const y = along(points, up)
  const facing = along(normals, towards)
  const isFacing = corner => facing[corner] > 0
  const filled = { x: [], y: [] }
  const turning = { x: [], y: [] }
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at]
    const b = triangles[at + 1]
    const c = triangles[at + 2]
    if ((x[b] - x[a]) * (y[c] - y[a]) > (y[b] - y[a]) * (x[c] - x[a])) {
      filled.x.push(x[a], x[b], x[c], PATH_BREAK)
      filled.y.push(y[a], y[b], y[c], PATH_BREAK)
    }
    const sides = [
      [a, b],
      [b, c],
      [c, a],
    ].filter(([from, to]) => isFacing(from) !== isFacing(to))
    if (sides.length === 0) continue
    const crossings = values =>
      sides.map(
        ([from, to]) =>
          values[from] + ((values[to] - values[from]) * facing[from]) / (facing[from] - facing[to]),
      )
    turning.x.push(...crossings(x), PATH_BREAK)
    turning.y.push(...crossings(y), PATH_BREAK)
  }
  body.data = filled
  folds.data = turning
}

// Update the projection. `cause` is a drag event, or else the model that has changed.
// Between drags, the tags of the marks hold the turn and the tilt, for the server as well.
// biome-ignore lint/correctness/noUnusedVariables: rotation.py appends the call.
function rotate(sources, cause) {
  const { figure, nodes, edges, marks, labels, names } = sources
  figure.camera ??= {}
  const { camera } = figure
  const dragEvent = cause.event_name
  if (dragEvent === "panend") marks.tags = [camera.turn, camera.tilt]
  if (dragEvent) camera.isDragged = dragEvent !== "panend"
  if (camera.isDragged) {
    bokehInternals.setWithoutSync(labels, { data: { x: [], y: [], text: [] } })
    // The names keep their rows, for the reason that viewport.py gives.
    bokehInternals.setWithoutSync(names, { data: { ...names.data, x: names.data.x.map(() => NaN) } })
  } else {
    const [turn, tilt] = marks.tags
    Object.assign(camera, { turn, tilt })
  }
  if (dragEvent === "pan") {
    const tilt = camera.tilt + (cause.sy - camera.pointerY) / PIXELS_PER_RADIAN
    camera.tilt = Math.max(-MAX_TILT, Math.min(MAX_TILT, tilt))
    camera.turn += (cause.sx - camera.pointerX) / PIXELS_PER_RADIAN
  }
  if (dragEvent) Object.assign(camera, { pointerX: cause.sx, pointerY: cause.sy })
  const axes = axesOf(camera)
  project(nodes, [""], axes)
  project(marks, [""], axes)
  project(edges, ["0", "1"], axes)
  if (cause !== nodes && cause !== edges) projectBrain(sources, axes)
}
