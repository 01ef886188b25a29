// Projects the sources of `RotationView`, as `Space.scene` and `Mesh.seen_along` do for figures.
const gap = NaN // starts the next part of a path

function axesOf({turn, tilt}) {
  const {sin, cos} = Math
  return [
    [cos(turn), -sin(turn), 0],
    [sin(turn) * sin(tilt), cos(turn) * sin(tilt), cos(tilt)],
    [-sin(turn) * cos(tilt), -cos(turn) * cos(tilt), sin(tilt)],
  ]
}

function project(source, ends, [across, up, towards]) {
  const data = source.data
  for (const end of ends) {
    const [right, front, top] = ["right", "front", "up"].map(name => data[name + end] ?? [])
    for (let i = 0; i < right.length; i++) {
      const along = axis => axis[0] * right[i] + axis[1] * front[i] + axis[2] * top[i]
      data["x" + end][i] = along(across)
      data["y" + end][i] = along(up)
      if (data.base_size) {
        data.size[i] = data.base_size[i] * (1 + 0.4 * along(towards))
        data.alpha[i] = data.base_alpha[i] * Math.min(1, 0.8 + 0.6 * along(towards))
      }
    }
  }
  source.change.emit()
}

function projectBrain({mesh, body, folds}, [across, up, towards]) {
  const {points: [points = []], normals: [normals = []], triangles: [triangles = []]} = mesh.data
  const along = (values, [a, b, c]) => Float32Array.from(
    {length: values.length / 3}, (_, i) => a * values[3 * i] + b * values[3 * i + 1] + c * values[3 * i + 2])
  const x = along(points, across), y = along(points, up), facing = along(normals, towards)
  const filled = {x: [], y: []}, turning = {x: [], y: []}
  for (let at = 0; at < triangles.length; at += 3) {
    const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2]
    if ((x[b] - x[a]) * (y[c] - y[a]) > (y[b] - y[a]) * (x[c] - x[a])) {
      filled.x.push(x[a], x[b], x[c], gap)
      filled.y.push(y[a], y[b], y[c], gap)
    }
    const sides = [[a, b], [b, c], [c, a]].filter(([from, to]) => facing[from] > 0 != facing[to] > 0)
    if (sides.length == 0) continue
    const crossings = values => sides.map(
      ([from, to]) => values[from] + (values[to] - values[from]) * facing[from] / (facing[from] - facing[to]))
    turning.x.push(...crossings(x), gap)
    turning.y.push(...crossings(y), gap)
  }
  body.data = filled
  folds.data = turning
}

// The tags of the marks hold the turn and the tilt between drags, for the server as well.
function turn(sources, event) {
  const {figure, nodes, edges, marks, labels} = sources, view = (figure._rotation ??= {})
  if (event.event_name == "panend") marks.tags = [view.turn, view.tilt]
  if (event.event_name) view.isDragged = event.event_name != "panend"
  if (!view.isDragged) [view.turn, view.tilt] = marks.tags
  else labels.setv({data: {x: [], y: [], text: []}}, {sync: false})
  if (event.event_name == "pan") {
    view.turn += (event.sx - view.sx) / 130
    view.tilt = Math.max(-1.57, Math.min(1.57, view.tilt + (event.sy - view.sy) / 130))
  }
  if (event.event_name) [view.sx, view.sy] = [event.sx, event.sy]
  const axes = axesOf(view)
  project(nodes, [""], axes)
  project(marks, [""], axes)
  project(edges, ["0", "1"], axes)
  if (event !== nodes && event !== edges) projectBrain(sources, axes)
}
