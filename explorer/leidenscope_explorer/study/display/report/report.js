// Users' text only ever goes into `textContent`, or onto the canvas.
const part = id => document.getElementById(id)
const data = JSON.parse(part("data").textContent)
const canvas = document.querySelector("canvas"), pen = canvas.getContext("2d")
const GREY = "#9aa0a6", ROWS = 200, LABELS = 20
let result, selected = null, rows = ROWS, zoom = 1, shift = [0, 0], places = [], parcels = []
const shadings = data.surface?.shadings.map(([, , , , src]) => Object.assign(new Image(), {src, onload: draw}))

function make(name, parent, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(name), {textContent}))
}
const colorOf = node => result.colors[result.labels[node]] ?? GREY
const nameOf = community => result.names[community] ?? "Unassigned"
const communityOf = node => nameOf(result.labels[node])
const nodesIn = count => `${count.toLocaleString("en")} ${count == 1 ? "node" : "nodes"}`
const isShown = node => selected == null || result.labels[node] == selected

function draw() {
  const {width, height} = canvas.getBoundingClientRect(), [left, right, bottom, top] = data.bounds
  Object.assign(canvas, {width: width * devicePixelRatio, height: height * devicePixelRatio})
  pen.scale(devicePixelRatio, devicePixelRatio)
  const scale = zoom * Math.min(width / (right - left), height / (top - bottom))
  const place = ([x, y]) => [
    width / 2 + shift[0] + scale * (x - (left + right) / 2),
    height / 2 + shift[1] - scale * (y - (bottom + top) / 2),
  ]
  const line = points => {
    pen.beginPath()
    for (const point of points) pen.lineTo(...point)
    pen.stroke()
  }
  places = (result.points ?? data.points).map(point => point && place(point))
  Object.assign(pen, {strokeStyle: GREY, fillStyle: GREY, font: "12px system-ui", textAlign: "center"})
  for (const [letter, point] of data.marks) pen.fillText(letter, ...place(point))
  if (data.surface) return drawSurface(place)
  for (const outline of data.outlines) line(outline.map(place))

  const strength = Math.min(17 / Math.sqrt(data.edges.length), 0.7)
  for (let at = 0; at < data.edges.length; at += 2) {
    const first = data.edges[at], second = data.edges[at + 1]
    const isWithin = result.labels[first] == result.labels[second] && isShown(first)
    if (!isWithin && data.within) continue
    pen.strokeStyle = isWithin ? colorOf(first) : GREY
    pen.globalAlpha = strength * (isWithin ? 1 : selected == null ? 0.55 : 0.2)
    line([places[first], places[second]])
  }
  const usual = Math.min(Math.max(0.13 * Math.min(width, height) * Math.sqrt(zoom / places.length), 1), 8)
  const radius = node => usual * (data.sizes?.[node] ?? 1)
  places.forEach((point, node) => {
    if (!point) return
    Object.assign(pen, {fillStyle: colorOf(node), globalAlpha: isShown(node) ? 1 : 0.16})
    pen.beginPath()
    pen.arc(...point, radius(node), 0, 2 * Math.PI)
    pen.fill()
  })
  drawLabels(width, height, radius)
}

function drawSurface(place) {
  const {shapes, nodes, wall, border} = data.surface
  const path = points => new Path2D(`M${points.map(place).join("L")}Z`)
  Object.assign(pen, {fillStyle: wall, strokeStyle: border, lineWidth: 0.6})
  for (const outline of data.outlines) pen.fill(path(outline))
  parcels = shapes.map(path)
  parcels.forEach((parcel, at) => {
    pen.fillStyle = colorOf(nodes[at]) + (isShown(nodes[at]) ? "" : "29")
    pen.fill(parcel)
    pen.stroke(parcel)
  })
  data.surface.shadings.forEach(([left, right, bottom, top], at) => {
    const [x, y] = place([left, top]), [farX, farY] = place([right, bottom])
    pen.drawImage(shadings[at], x, y, farX - x, farY - y)
  })
}

function drawLabels(width, height, radius) {
  const isDark = matchMedia("(prefers-color-scheme: dark)").matches, boxes = []
  Object.assign(pen, {globalAlpha: 1, lineWidth: 3, lineJoin: "round"})
  Object.assign(pen, {fillStyle: isDark ? "#e8eaed" : "#1d2329", strokeStyle: isDark ? "#121212" : "#fff"})
  for (const node of data.ranked) {
    if (!places[node] || !isShown(node)) continue
    const text = data.names[node].slice(0, 30), x = places[node][0], y = places[node][1] - radius(node) - 3
    if (x < 0 || x > width || y < 12 || y > height) continue
    const half = pen.measureText(text).width / 2 + 3
    if (boxes.some(([a, b, other]) => Math.abs(x - a) < half + other && Math.abs(y - b) < 15)) continue
    pen.strokeText(text, x, y)
    pen.fillText(text, x, y)
    if (boxes.push([x, y, half]) == LABELS) break
  }
}

function listMembers() {
  const wanted = part("search").value.trim().toLowerCase()
  const cells = node => [data.names[node], ...selected == null ? [communityOf(node)] : [], ...data.columns.map(([, values]) => values[node])]
  const nodes = result.order.filter(node => isShown(node) && (!wanted || cells(node).join("\n").toLowerCase().includes(wanted)))
  part("listed").textContent = `${selected == null ? "All" : nameOf(selected)}: ${nodesIn(nodes.length)}`
  part("members").replaceChildren()
  const table = make("table", part("members")), titles = make("tr", table)
  for (const title of ["Node", ...selected == null ? ["Community"] : [], ...data.columns.map(([name]) => name)]) make("th", titles, title)
  for (const node of nodes.slice(0, rows)) {
    const row = make("tr", table)
    for (const text of cells(node)) make("td", row, text)
  }
  if (nodes.length > rows) make("button", part("members"), "Show more").onclick = () => { rows += 5 * ROWS; listMembers() }
}

function select(community) {
  selected = community == selected ? null : community
  rows = ROWS
  for (const button of part("communities").querySelectorAll("button")) button.ariaPressed = Number(button.value) === selected
  listMembers()
  draw()
}

function showResult() {
  result = data.results[part("result").selectedIndex]
  part("figures").replaceChildren()
  for (const [name, value] of Object.entries(result.figures)) {
    const tile = make("div", part("figures"))
    make("dt", tile, name)
    make("dd", tile, value)
  }
  const counts = result.sums.map(() => 0)  // the unassigned come last, if there are any
  for (const label of result.labels) counts[label < 0 ? result.names.length : label]++
  part("communities").replaceChildren()
  const titles = make("div", part("communities"))
  make("span", titles, "Community")
  if (result.unit) make("b", titles, result.unit)
  make("b", titles, "Nodes")
  counts.forEach((count, at) => {
    const button = make("button", part("communities")), community = at < result.names.length ? at : -1
    make("i", button).style.background = result.colors[community] ?? GREY
    make("span", button, nameOf(community))
    if (result.unit) make("b", button, result.sums[at])
    make("b", button, count.toLocaleString("en"))
    Object.assign(button, {value: community, onclick: () => select(community)})
  })
  part("notes").textContent = [data.about, ...result.notes].join(" ")
  part("settings").textContent = `Settings: ${Object.entries(result.settings).map(pair => pair.join(" ").replaceAll("_", " ")).join(", ")}.`
  select(null)
}

function nodeAt({offsetX, offsetY}) {
  if (data.surface) {
    const isHit = parcel => pen.isPointInPath(parcel, offsetX * devicePixelRatio, offsetY * devicePixelRatio)
    return data.surface.nodes[parcels.findLastIndex(isHit)] ?? null
  }
  let nearest = null, least = 12
  places.forEach((point, node) => {
    const distance = point ? Math.hypot(point[0] - offsetX, point[1] - offsetY) : Infinity
    if (distance < least) [nearest, least] = [node, distance]
  })
  return nearest
}

let dragged = 0
canvas.onpointerdown = () => { dragged = 0 }
canvas.onpointerleave = () => { part("tip").hidden = true }
canvas.onpointermove = event => {
  const node = event.buttons ? null : nodeAt(event), tip = part("tip")
  if (event.buttons) {
    dragged += Math.hypot(event.movementX, event.movementY)
    shift = [shift[0] + event.movementX, shift[1] + event.movementY]
    draw()
  }
  tip.hidden = node == null
  if (node == null) return
  tip.textContent = `${data.names[node]}\n${communityOf(node)}`
  tip.style.left = `${Math.max(Math.min(event.offsetX + 12, canvas.clientWidth - tip.offsetWidth), 0)}px`
  tip.style.top = `${Math.min(event.offsetY + 12, canvas.clientHeight - tip.offsetHeight)}px`
}
canvas.onclick = event => dragged < 4 && select(result.labels[nodeAt(event)] ?? null)
canvas.ondblclick = () => {
  [zoom, shift] = [1, [0, 0]]
  draw()
}
canvas.onwheel = event => {
  event.preventDefault()
  const factor = Math.max(Math.exp(-event.deltaY / 500), 0.5 / zoom)
  const pointer = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2]
  shift = shift.map((each, axis) => pointer[axis] + factor * (each - pointer[axis]))
  zoom *= factor
  draw()
}
for (const each of data.results) make("option", part("result"), each.title)
part("result").onchange = showResult
part("search").oninput = listMembers
showResult()
new ResizeObserver(draw).observe(canvas)
