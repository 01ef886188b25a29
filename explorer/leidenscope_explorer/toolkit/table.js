export function render({model, el}) {
  const make = (name, parent, properties) => parent.appendChild(Object.assign(document.createElement(name), properties))
  const scroller = make("div", el, {className: "scroller"})
  let isEditing = false, isDue = false

  function header(row, [key, title, kind, help], order) {
    const cell = make("th", row, {className: kind, scope: "col"})
    if (kind == "color") return make("span", cell, {className: "unseen", textContent: title})
    if (order?.[0] == key) cell.ariaSort = order[1] ? "descending" : "ascending"
    const button = make("button", cell, {textContent: title, title: help, onclick: () => model.send_msg({sort: key})})
    button.dataset.place = `sort ${key}`
  }

  function editor(cell, text, hint, row, edition) {
    const input = make("input", cell, {value: text, placeholder: hint, title: text || hint, ariaLabel: `Name of ${hint}`})
    const finish = () => {
      if (!isEditing) return
      isEditing = false
      if (input.value != text) model.send_msg({row, edition, text: text = input.value})
      else if (isDue) draw()
    }
    input.dataset.place = `edit ${row}`
    input.oninput = () => { isEditing = true }
    input.onblur = finish
    input.onkeydown = event => {
      if (event.key == "Escape") input.value = text
      if (["Enter", "Escape"].includes(event.key)) finish()
      event.stopPropagation()
    }
  }

  function draw() {
    isDue = isEditing  // new rows must not take away what is being typed
    if (isEditing) return
    const {edition, columns = [], order, ids = [], cells, hints, more} = model.content
    const {scrollTop, scrollLeft} = scroller, focused = el.getRootNode().activeElement?.dataset.place
    scroller.replaceChildren()
    const table = make("table", scroller, {ariaLabel: model.label})
    const titles = make("tr", make("thead", table)), body = make("tbody", table)
    for (const column of columns) header(titles, column, order)
    ids.forEach((id, at) => {
      const row = make("tr", body, {tabIndex: 0})
      Object.assign(row.dataset, {id, place: `row ${id}`})
      row.onclick = event => event.target.tagName == "INPUT" || model.send_msg({row: id})
      row.onkeydown = event => {
        if (event.key == "Enter") row.click()
        const next = {ArrowDown: row.nextSibling, ArrowUp: row.previousSibling}[event.key]
        if (next) {
          event.preventDefault()
          next.focus()
        }
      }
      columns.forEach(([key, , kind], place) => {
        const cell = make("td", row, {className: kind}), text = cells[place][at]
        cell.dataset.key = key
        if (kind == "color") make("i", cell).style.background = text
        else if (kind == "edit") editor(cell, text, hints[at], id, edition)
        else cell.title = cell.textContent = text
      })
    })
    if (more) {
      const textContent = `Show more of the other ${more.toLocaleString("en")}`
      make("button", scroller, {className: "more", textContent, onclick: () => model.send_msg({more})}).dataset.place = "more"
    }
    for (const each of scroller.querySelectorAll("[data-place]")) {
      if (each.dataset.place == focused) each.focus({preventScroll: true})
    }
    Object.assign(scroller, {scrollTop, scrollLeft})
    mark()
  }

  function mark() {
    for (const row of scroller.querySelectorAll("tbody tr")) row.ariaCurrent = row.dataset.id == model.selected
  }

  model.on("content", draw)
  model.on("selected", () => {
    mark()
    scroller.querySelector("[aria-current=true]")?.scrollIntoView({block: "nearest"})
  })
  draw()
}
