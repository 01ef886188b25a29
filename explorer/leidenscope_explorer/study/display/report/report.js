// The script of the exported web page. It draws the results that are embedded in the page as JSON.
// Users' text only ever goes into `textContent`, or onto the canvas.
const GREY = "#9aa0a6"
const FIRST_ROWS = 200
const MORE_ROWS = 1000
const MAX_LABELS = 20
const NAME_HEIGHT = 18
const MAX_COVERED = 0.1 // the share of the picture that the names of communities may cover
const MAX_LABEL_CHARACTERS = 30
const HIT_RADIUS = 12 // how many pixels the pointer may miss a node by
const MIN_DRAG = 4 // a pointer that moves by fewer pixels has clicked
const MIN_ZOOM = 0.5

const byId = id => document.getElementById(id)
const data = JSON.parse(byId("data").textContent)
const canvas = document.querySelector("canvas")
const context = canvas.getContext("2d")
let result
let selected = null // the community that is highlighted
let rowLimit = FIRST_ROWS
let zoom = 1
let shift = [0, 0]
let places = [] // of each node on the canvas, or null for one that is not drawn
let parcels = [] // the outline of each parcel on the canvas
const shadings = data.surface?.shadings.map(([, , , , src]) =>
  Object.assign(new Image(), { src, onload: draw }),
)

function append(name, parent, textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(name), { textContent }))
}
const colorOf = node => result.colors[result.labels[node]] ?? GREY
const nameOf = community => result.names[community] ?? "Unassigned"
const communityOf = node => nameOf(result.labels[node])
const countNodes = count => `${count.toLocaleString("en")} ${count === 1 ? "node" : "nodes"}`
const isShown = node => selected === null || result.labels[node] === selected

function draw() {
  const { width, height } = canvas.getBoundingClientRect()
  const [left, right, bottom, top] = result.bounds
  Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio })
  context.scale(devicePixelRatio, devicePixelRatio)
  const scale = zoom * Math.min(width / (right - left), height / (top - bottom))
  const toCanvas = ([x, y]) => [
    width / 2 + shift[0] + scale * (x - (left + right) / 2),
    height / 2 + shift[1] - scale * (y - (bottom + top) / 2),
  ]
  const line = points => {
    context.beginPath()
    for (const point of points) context.lineTo(...point)
    context.stroke()
  }
  places = (result.points ?? data.points).map(point => point && toCanvas(point))
  Object.assign(context, { strokeStyle: GREY, fillStyle: GREY, font: "12px system-ui", textAlign: "center" })
  for (const [letter, point] of data.marks) context.fillText(letter, ...toCanvas(point))
  if (data.surface) {
    drawSurface(toCanvas)
    drawNames(width, height, toCanvas)
    return
  }
  for (const outline of data.outlines) line(outline.map(toCanvas))

  // The more edges and nodes there are, the fainter and smaller each is drawn.
  const edgeOpacity = Math.min(17 / Math.sqrt(data.edges.length), 0.7)
  const greyEdgeShare = selected === null ? 0.55 : 0.2
  for (let at = 0; at < data.edges.length; at += 2) {
    const first = data.edges[at]
    const second = data.edges[at + 1]
    const isWithin = result.labels[first] === result.labels[second] && isShown(first)
    if (!isWithin && data.within) continue
    context.strokeStyle = isWithin ? colorOf(first) : GREY
    context.globalAlpha = isWithin ? edgeOpacity : edgeOpacity * greyEdgeShare
    line([places[first], places[second]])
  }
  const baseRadius = Math.min(
    Math.max(0.13 * Math.min(width, height) * Math.sqrt(zoom / places.length), 1),
    8,
  )
  const radius = node => baseRadius * (data.sizes?.[node] ?? 1)
  places.forEach((point, node) => {
    if (!point) return
    Object.assign(context, { fillStyle: colorOf(node), globalAlpha: isShown(node) ? 1 : 0.16 })
    context.beginPath()
    context.arc(...point, radius(node), 0, 2 * Math.PI)
    context.fill()
  })
  drawLabels(width, height, radius, drawNames(width, height, toCanvas))
}

// Write the names of the communities, the largest first, where there is room. Return their boxes.
function drawNames(width, height, toCanvas) {
  const isDark = matchMedia("(prefers-color-scheme: dark)").matches
  const boxes = []
  let room = MAX_COVERED * width * height
  context.save()
  Object.assign(context, { globalAlpha: 1, lineWidth: 1.5, font: "bold 12px system-ui" })
  for (const [community, text, anchor] of result.anchors) {
    const [anchorX, anchorY] = toCanvas(anchor)
    const isInView = anchorX >= 0 && anchorX <= width && anchorY >= 0 && anchorY <= height
    if (!isInView || (selected !== null && community !== selected)) continue
    const half = context.measureText(text).width / 2 + 5
    const x = Math.max(half, Math.min(anchorX, width - half))
    // In the grouped layout, the anchor is the top of the group.
    const y = Math.max(anchorY - (result.points ? NAME_HEIGHT / 2 : 0), NAME_HEIGHT / 2)
    if (
      boxes.some(([a, b, other]) => Math.abs(x - a) < half + other + 2 && Math.abs(y - b) < NAME_HEIGHT + 2)
    )
      continue
    context.fillStyle = isDark ? "#121212e0" : "#ffffffe0"
    context.strokeStyle = result.colors[community]
    context.beginPath()
    context.roundRect(x - half, y - NAME_HEIGHT / 2, 2 * half, NAME_HEIGHT, 5)
    context.fill()
    context.stroke()
    context.fillStyle = isDark ? "#e8eaed" : "#1d2329"
    context.fillText(text, x, y + 4)
    boxes.push([x, y, half])
    room -= 2 * half * NAME_HEIGHT
    if (room < 0) break
  }
  context.restore()
  return boxes
}

function drawSurface(toCanvas) {
  const { shapes, nodes, wall, border } = data.surface
  const path = points => new Path2D(`M${points.map(toCanvas).join("L")}Z`)
  Object.assign(context, { fillStyle: wall, strokeStyle: border, lineWidth: 0.6 })
  for (const outline of data.outlines) context.fill(path(outline))
  parcels = shapes.map(path)
  parcels.forEach((parcel, at) => {
    const opacity = isShown(nodes[at]) ? "" : "29" // 16%, in hexadecimal
    context.fillStyle = colorOf(nodes[at]) + opacity
    context.fill(parcel)
    context.stroke(parcel)
  })
  data.surface.shadings.forEach(([left, right, bottom, top], at) => {
    const [x, y] = toCanvas([left, top])
    const [farX, farY] = toCanvas([right, bottom])
    context.drawImage(shadings[at], x, y, farX - x, farY - y)
  })
}

// Label the strongest nodes, leaving out any label that would overlap an earlier one or a name.
function drawLabels(width, height, radius, nameBoxes) {
  const isDark = matchMedia("(prefers-color-scheme: dark)").matches
  const boxes = []
  Object.assign(context, { globalAlpha: 1, lineWidth: 3, lineJoin: "round" })
  Object.assign(context, {
    fillStyle: isDark ? "#e8eaed" : "#1d2329",
    strokeStyle: isDark ? "#121212" : "#fff",
  })
  for (const node of data.ranked) {
    if (!places[node] || !isShown(node)) continue
    const text = data.names[node].slice(0, MAX_LABEL_CHARACTERS)
    const x = places[node][0]
    const y = places[node][1] - radius(node) - 3
    if (x < 0 || x > width || y < 12 || y > height) continue
    const half = context.measureText(text).width / 2 + 3
    if (boxes.some(([a, b, other]) => Math.abs(x - a) < half + other && Math.abs(y - b) < 15)) continue
    const middle = y - 4 // y is the baseline
    const meets = ([a, b, other]) => Math.abs(x - a) < half + other && Math.abs(middle - b) < NAME_HEIGHT
    if (nameBoxes.some(meets)) continue
    context.strokeText(text, x, y)
    context.fillText(text, x, y)
    boxes.push([x, y, half])
    if (boxes.length === MAX_LABELS) break
  }
}

function listMembers() {
  const query = byId("search").value.trim().toLowerCase()
  const cells = node => [
    data.names[node],
    ...(selected === null ? [communityOf(node)] : []),
    ...data.columns.map(([, values]) => values[node]),
  ]
  const nodes = result.order.filter(
    node => isShown(node) && (!query || cells(node).join("\n").toLowerCase().includes(query)),
  )
  byId("listed").textContent = `${selected === null ? "All" : nameOf(selected)}: ${countNodes(nodes.length)}`
  byId("members").replaceChildren()
  const table = append("table", byId("members"))
  const titles = append("tr", table)
  for (const title of [
    "Node",
    ...(selected === null ? ["Community"] : []),
    ...data.columns.map(([name]) => name),
  ])
    append("th", titles, title)
  for (const node of nodes.slice(0, rowLimit)) {
    const row = append("tr", table)
    for (const text of cells(node)) append("td", row, text)
  }
  if (nodes.length > rowLimit)
    append("button", byId("members"), "Show more").onclick = () => {
      rowLimit += MORE_ROWS
      listMembers()
    }
}

// Highlight a community and list its members. Selecting it again, or null, shows all.
function select(community) {
  selected = community === selected ? null : community
  rowLimit = FIRST_ROWS
  for (const button of byId("communities").querySelectorAll("button"))
    button.ariaPressed = Number(button.value) === selected
  listMembers()
  draw()
}

function showResult() {
  result = data.results[byId("result").selectedIndex]
  byId("figures").replaceChildren()
  for (const [name, value] of Object.entries(result.figures)) {
    const tile = append("div", byId("figures"))
    append("dt", tile, name)
    append("dd", tile, value)
  }
  const counts = result.sums.map(() => 0) // the unassigned come last, if there are any
  for (const label of result.labels) counts[label < 0 ? result.names.length : label]++
  byId("communities").replaceChildren()
  const titles = append("div", byId("communities"))
  append("span", titles, "Community")
  if (result.unit) append("b", titles, result.unit)
  append("b", titles, "Nodes")
  counts.forEach((count, at) => {
    const button = append("button", byId("communities"))
    const community = at < result.names.length ? at : -1
    append("i", button).style.background = result.colors[community] ?? GREY
    append("span", button, nameOf(community))
    if (result.unit) append("b", button, result.sums[at])
    append("b", button, count.toLocaleString("en"))
    Object.assign(button, { value: community, onclick: () => select(community) })
  })
  byId("notes").textContent = [data.about, ...result.notes].join(" ")
  byId("steering").hidden = !result.rules.length
  byId("rules").replaceChildren()
  for (const rule of result.rules) append("li", byId("rules"), rule)
  byId("settings").textContent = `Settings: ${Object.entries(result.settings)
    .map(pair => pair.join(" ").replaceAll("_", " "))
    .join(", ")}.`
  select(null)
}

function nodeAt({ offsetX, offsetY }) {
  if (data.surface) {
    const isHit = parcel =>
      context.isPointInPath(parcel, offsetX * devicePixelRatio, offsetY * devicePixelRatio)
    return data.surface.nodes[parcels.findLastIndex(isHit)] ?? null
  }
  let nearest = null
  let minDistance = HIT_RADIUS
  places.forEach((point, node) => {
    const distance = point ? Math.hypot(point[0] - offsetX, point[1] - offsetY) : Infinity
    if (distance < minDistance) {
      nearest = node
      minDistance = distance
    }
  })
  return nearest
}

let dragDistance = 0
canvas.onpointerdown = () => {
  dragDistance = 0
}
canvas.onpointerleave = () => {
  byId("tip").hidden = true
}
canvas.onpointermove = event => {
  const node = event.buttons ? null : nodeAt(event)
  const tip = byId("tip")
  if (event.buttons) {
    dragDistance += Math.hypot(event.movementX, event.movementY)
    shift = [shift[0] + event.movementX, shift[1] + event.movementY]
    draw()
  }
  tip.hidden = node === null
  if (node === null) return
  tip.textContent = `${data.names[node]}\n${communityOf(node)}`
  tip.style.left = `${Math.max(Math.min(event.offsetX + 12, canvas.clientWidth - tip.offsetWidth), 0)}px`
  tip.style.top = `${Math.min(event.offsetY + 12, canvas.clientHeight - tip.offsetHeight)}px`
}
canvas.onclick = event => {
  if (dragDistance < MIN_DRAG) select(result.labels[nodeAt(event)] ?? null)
}
canvas.ondblclick = () => {
  zoom = 1
  shift = [0, 0]
  draw()
}
canvas.onwheel = event => {
  event.preventDefault()
  const factor = Math.max(Math.exp(-event.deltaY / 500), MIN_ZOOM / zoom)
  const pointer = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2]
  shift = shift.map((each, axis) => pointer[axis] + factor * (each - pointer[axis]))
  zoom *= factor
  draw()
}
for (const each of data.results) append("option", byId("result"), each.title)
byId("result").onchange = showResult
byId("search").oninput = listMembers
showResult()
new ResizeObserver(draw).observe(canvas)
