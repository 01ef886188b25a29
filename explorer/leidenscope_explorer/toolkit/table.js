// Draws the table of table.py. Every click and edit goes to the server, which answers with new `content`.

function append(tag, parent, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

function addSwatchButton(parent, color, title) {
  const button = append("button", parent, { className: "swatch", title, ariaLabel: title })
  append("i", button).style.background = color
  return button
}

// Offer the suggested colours, the browser's own picker for any other, and a way back to the automatic one.
function addColorMenu(cell, suggestions, color, isPicked, choose) {
  const menu = append("div", cell, { className: "color-menu", role: "group", ariaLabel: "Colours" })
  for (const [name, value] of Object.entries(suggestions)) {
    addSwatchButton(menu, value, name).onclick = () => choose(value)
  }
  const other = append("label", menu, { className: "choice", textContent: "Other…" })
  append("input", other, { type: "color", value: color }).onchange = event => choose(event.target.value)
  const automatic = { className: "choice", textContent: "Automatic", disabled: !isPicked }
  append("button", menu, automatic).onclick = () => choose("")
  menu.onmousedown = event => event.preventDefault() // Safari would take the focus away, which closes it.
  menu.onkeydown = event => {
    const controls = [...menu.querySelectorAll(":enabled")]
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key]
    if (!step) return
    event.preventDefault()
    controls.at((controls.indexOf(event.target) + step) % controls.length).focus()
  }
  return menu
}

export function render({ model, el }) {
  const scroller = append("div", el, { className: "scroller" })
  let isEditing = false
  let isRedrawDue = false

  // Whatever can have the focus carries a `focusKey`, by which it gets the focus back after a redraw.
  function addHeader(row, [key, title, kind, help]) {
    const cell = append("th", row, { className: kind, scope: "col" })
    if (["color", "picker"].includes(kind)) {
      append("span", cell, { className: "unseen", textContent: title })
      return
    }
    const { sortKey, isDescending } = model.content
    if (key === sortKey) cell.ariaSort = isDescending ? "descending" : "ascending"
    const button = append("button", cell, { textContent: title, title: help })
    button.onclick = () => model.send_msg({ sort: key })
    button.dataset.focusKey = `sort ${key}`
  }

  function addEditor(cell, text, hint, id, send) {
    const properties = { value: text, placeholder: hint, title: text || hint, ariaLabel: `Name of ${hint}` }
    const input = append("input", cell, properties)
    let sentText = text
    const finish = () => {
      if (!isEditing) return
      isEditing = false
      if (input.value !== sentText) {
        sentText = input.value
        send(sentText)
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

  // While its menu is open, a picker holds back new rows as an editor does.
  function addPicker(cell, color, isPicked, id, send) {
    const swatch = addSwatchButton(cell, color, "Change the colour")
    let menu = null
    const close = () => {
      if (!menu) return
      const closing = menu
      menu = null
      closing.remove()
      isEditing = swatch.ariaExpanded = false
      if (isRedrawDue) setTimeout(draw) // once the focus has arrived where it is going
    }
    const choose = chosen => {
      swatch.focus()
      close()
      send(chosen)
    }
    swatch.ariaExpanded = false
    swatch.dataset.focusKey = `pick ${id}`
    swatch.onclick = () => {
      if (menu) return close()
      menu = addColorMenu(cell, model.suggested_colors, color, isPicked, choose)
      menu.firstChild.focus()
      menu.scrollIntoView({ block: "nearest" })
      isEditing = swatch.ariaExpanded = true
    }
    // The browser's own picker may be a window, which takes the focus from the whole page.
    cell.addEventListener("focusout", event => {
      if (document.hasFocus() && !cell.contains(event.relatedTarget)) close()
    })
    cell.onclick = event => event.stopPropagation()
    cell.onkeydown = event => {
      event.stopPropagation()
      if (event.key !== "Escape") return
      swatch.focus()
      close()
    }
  }

  // The box in the header has no `id`, and stands for all rows. The label makes the whole cell a target.
  function addTickBox(cell, ariaLabel, id) {
    const box = append("input", append("label", cell), { type: "checkbox", ariaLabel, title: ariaLabel })
    box.dataset.focusKey = `tick ${id}`
    box.onchange = () => model.send_msg({ ...(id === undefined ? {} : { row: id }), isTicked: box.checked })
    cell.onclick = event => event.stopPropagation()
    if (id !== undefined) box.tabIndex = -1 // Space on its row ticks it.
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
      if (event.key === " " && event.target === row && model.content.hasTicks) {
        event.preventDefault()
        row.querySelector(".tick input").click()
      }
      const neighbour = { ArrowDown: row.nextSibling, ArrowUp: row.previousSibling }[event.key]
      if (neighbour) {
        event.preventDefault()
        neighbour.focus()
      }
    }
    if (model.content.hasTicks) {
      // Tab stops at one row only, and so leads from any to the buttons that act on the ticked ones.
      row.tabIndex = position === 0 ? 0 : -1
      row.onfocus = () => {
        for (const other of body.children) other.tabIndex = other === row ? 0 : -1
      }
      const name = cells[columns.findIndex(([key]) => key === "name")]?.[position]
      addTickBox(append("td", row, { className: "tick" }), `Choose ${name}`, id)
    }
    for (const [column, [key, , kind]] of columns.entries()) {
      const cell = append("td", row, { className: kind })
      const text = cells[column][position]
      const send = entered => model.send_msg({ key, row: id, version, text: entered })
      cell.dataset.key = key
      if (kind === "color") append("i", cell).style.background = text
      else if (kind === "edit") addEditor(cell, text, hints[key][position], id, send)
      else if (kind === "picker") addPicker(cell, text, hints[key][position], id, send)
      else {
        const breach = hints[key]?.[position]
        Object.assign(cell, { title: breach || text, textContent: text })
        if (breach) cell.classList.add("breach")
      }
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
    if (model.content.hasTicks) addTickBox(append("th", headers, { className: "tick" }), "Choose all")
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
    markTicked()
  }

  function markTicked() {
    const ticked = new Set(model.ticked)
    const [all, ...boxes] = scroller.querySelectorAll(".tick input")
    for (const box of boxes) box.checked = ticked.has(Number(box.closest("tr").dataset.id))
    if (all) all.checked = boxes.length > 0 && boxes.every(box => box.checked)
  }

  function markSelected() {
    for (const row of scroller.querySelectorAll("tbody tr")) {
      row.ariaCurrent = Number(row.dataset.id) === model.selected
    }
  }

  model.on("content", draw)
  model.on("ticked", markTicked)
  model.on("selected", () => {
    markSelected()
    scroller.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" })
  })
  draw()
}
