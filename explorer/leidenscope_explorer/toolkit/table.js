// Draws the table of table.py. Every click and edit goes to the server, which answers with new `content`.

function append(tag, parent, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

export function render({ model, el }) {
  const scroller = append("div", el, { className: "scroller" })
  let isEditing = false
  let isRedrawDue = false

  // Whatever can have the focus carries a `focusKey`, by which it gets the focus back after a redraw.
  function addHeader(row, [key, title, kind, help]) {
    const cell = append("th", row, { className: kind, scope: "col" })
    if (kind === "color") {
      append("span", cell, { className: "unseen", textContent: title })
      return
    }
    const { sortKey, isDescending } = model.content
    if (key === sortKey) cell.ariaSort = isDescending ? "descending" : "ascending"
    const button = append("button", cell, { textContent: title, title: help })
    button.onclick = () => model.send_msg({ sort: key })
    button.dataset.focusKey = `sort ${key}`
  }

  function addEditor(cell, text, hint, id, version) {
    const properties = { value: text, placeholder: hint, title: text || hint, ariaLabel: `Name of ${hint}` }
    const input = append("input", cell, properties)
    let sentText = text
    const finish = () => {
      if (!isEditing) return
      isEditing = false
      if (input.value !== sentText) {
        sentText = input.value
        model.send_msg({ row: id, version, text: sentText })
      } else if (isRedrawDue) {
        draw()
      }
    }
    input.dataset.focusKey = `edit ${id}`
    input.oninput = () => {
      isEditing = true
    }
    input.onblur = finish
    input.onkeydown = event => {
      if (event.key === "Escape") input.value = sentText
      if (["Enter", "Escape"].includes(event.key)) finish()
      event.stopPropagation()
    }
  }

  function addRow(body, id, position) {
    const { version, columns, cells, hints } = model.content
    const row = append("tr", body, { tabIndex: 0 })
    Object.assign(row.dataset, { id, focusKey: `row ${id}` })
    row.onclick = event => {
      if (event.target.tagName !== "INPUT") model.send_msg({ row: id })
    }
    row.onkeydown = event => {
      if (event.key === "Enter") row.click()
      const neighbour = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key]
      if (neighbour) {
        event.preventDefault()
        neighbour.focus()
      }
    }
    for (const [column, [key, , kind]] of columns.entries()) {
      const cell = append("td", row, { className: kind })
      const text = cells[column][position]
      cell.dataset.key = key
      if (kind === "color") append("i", cell).style.background = text
      else if (kind === "edit") addEditor(cell, text, hints[position], id, version)
      else Object.assign(cell, { title: text, textContent: text })
    }
  }

  function draw() {
    isRedrawDue = isEditing // New rows must not take away what is being typed.
    if (isEditing) return
    const { columns = [], ids = [], more } = model.content
    const { scrollTop, scrollLeft } = scroller
    const focused = el.getRootNode().activeElement?.dataset.focusKey
    scroller.replaceChildren()
    const table = append("table", scroller, { ariaLabel: model.label })
    const headers = append("tr", append("thead", table))
    const body = append("tbody", table)
    for (const column of columns) addHeader(headers, column)
    for (const [position, id] of ids.entries()) addRow(body, id, position)
    if (more) {
      const textContent = `Show more of the other ${more.toLocaleString("en")}`
      const button = append("button", scroller, { className: "more", textContent })
      button.onclick = () => model.send_msg({ more })
      button.dataset.focusKey = "more"
    }
    for (const element of scroller.querySelectorAll("[data-focus-key]")) {
      if (element.dataset.focusKey === focused) element.focus({ preventScroll: true })
    }
    Object.assign(scroller, { scrollTop, scrollLeft })
    markSelected()
  }

  function markSelected() {
    for (const row of scroller.querySelectorAll("tbody tr")) {
      row.ariaCurrent = Number(row.dataset.id) === model.selected
    }
  }

  model.on("content", draw)
  model.on("selected", () => {
    markSelected()
    scroller.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" })
  })
  draw()
}
