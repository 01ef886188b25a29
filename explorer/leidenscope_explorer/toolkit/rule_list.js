// Draws the list of rule_list.py. The server only hears of removals, and answers with new `content`.

const ROWS_AT_A_TIME = 100
const SEARCHABLE_FROM = 10 // rules

function append(tag, parent, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

// Letter case and accents make no difference to a search.
function simplified(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase()
}

export function render({ model, el }) {
  const box = append("input", el, { type: "search", placeholder: "Find a rule", ariaLabel: "Find a rule" })
  const list = append("ul", el, { ariaLabel: "Rules" })
  const unfolded = new Set() // the groups that are open, by the words before their nodes
  let limit = ROWS_AT_A_TIME

  function addLine(row, message, css = "") {
    const line = append("li", list, { className: css, title: row.detail ?? "" })
    const words = append(row.parts ? "button" : "span", line, { className: "words" })
    if (row.mark) append("b", words, { textContent: row.mark })
    words.append(row.text)
    const label = `Remove: ${row.text}`
    const remove = append("button", line, {
      className: "remove",
      textContent: "×",
      title: "Remove",
      ariaLabel: label,
    })
    remove.onclick = () => model.send_msg({ version: model.content.version, ...message })
    return words
  }

  // Yield a function for each line in sight, so that only the first lines of a long list need be drawn.
  function* lines(rows, sought) {
    const matches = row => simplified(`${row.text} ${row.detail ?? ""}`).includes(sought)
    for (const [at, row] of rows.entries()) {
      const parts = [...(row.parts ?? []).entries()]
      const found = sought ? parts.filter(([, part]) => matches(part)) : []
      if (sought && !found.length && !matches(row)) continue
      const group = row.text.slice(0, row.text.lastIndexOf(": "))
      const isOpen = unfolded.has(group)
      yield () => {
        const words = addLine(row, { row: at })
        if (!row.parts) return
        words.ariaExpanded = isOpen || found.length > 0
        words.onclick = () => {
          if (!unfolded.delete(group)) unfolded.add(group)
          draw()
        }
      }
      for (const [part, each] of isOpen && !found.length ? parts : found) {
        yield () => addLine(each, { row: at, part }, "part")
      }
    }
  }

  function draw() {
    const { rows = [] } = model.content
    const { scrollTop } = list
    const focused = [...list.querySelectorAll("button")].indexOf(el.getRootNode().activeElement)
    box.hidden = rows.reduce((count, row) => count + (row.parts?.length ?? 1), 0) < SEARCHABLE_FROM
    if (box.hidden) box.value = ""
    list.replaceChildren()
    const inSight = [...lines(rows, simplified(box.value.trim()))]
    for (const add of inSight.slice(0, limit)) add()
    if (inSight.length > limit) {
      const textContent = `Show more of the other ${(inSight.length - limit).toLocaleString("en")}`
      append("button", append("li", list), { className: "more", textContent }).onclick = () => {
        limit += ROWS_AT_A_TIME
        draw()
      }
    }
    if (rows.length && !inSight.length) append("li", list, { textContent: "No rule has these words." })
    // The focus stays at its place in the list, so that one can remove several rules by keyboard.
    const buttons = list.querySelectorAll("button")
    if (focused >= 0) buttons[Math.min(focused, buttons.length - 1)]?.focus({ preventScroll: true })
    list.scrollTop = scrollTop
  }

  box.oninput = draw
  model.on("content", draw)
  draw()
}
