// Draws the buttons of action_bar.py. Every click goes to the server, which answers with new `rows`.

const MAX_UNFILTERED_ITEMS = 20 // a longer menu gets a box to search it
const MAX_DRAWN_ITEMS = 200
const MENU_GAP = 4 // pixels between a menu and its button or the window's edge

function append(tag, parent, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties))
}

function addSwatch(parent, color) {
  if (color) append("i", parent).style.background = color
}

// Open a menu on the side of its button that has more room. The browser closes it on Escape or a click beside it.
function openMenu(button, items, choose) {
  const menu = append("div", button.parentNode, { className: "menu", popover: "auto", role: "group" })
  menu.ariaLabel = button.textContent
  const search = { type: "search", placeholder: "Search", ariaLabel: "Search the list" }
  const filter = items.length > MAX_UNFILTERED_ITEMS ? append("input", menu, search) : null
  const list = append("div", menu)
  const fill = () => {
    const wanted = filter?.value.trim().toLowerCase() ?? ""
    const matches = items.filter(({ text }) => text.toLowerCase().includes(wanted))
    list.replaceChildren()
    for (const { value, text, color, note } of matches.slice(0, MAX_DRAWN_ITEMS)) {
      const item = append("button", list)
      addSwatch(item, color)
      append("span", item, { textContent: text })
      append("small", item, { textContent: note })
      item.onclick = () => {
        menu.hidePopover()
        button.focus()
        choose(value)
      }
    }
    if (!matches.length) append("small", list, { textContent: "Nothing matches." })
    if (matches.length > MAX_DRAWN_ITEMS) append("small", list, { textContent: "Search for the others." })
  }
  if (filter) filter.oninput = fill
  fill()
  menu.onkeydown = event => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (!step) return
    event.preventDefault()
    const controls = [...menu.querySelectorAll("input, button")]
    controls.at((controls.indexOf(event.target) + step) % controls.length).focus()
  }
  menu.showPopover()
  const { top, bottom, left } = button.getBoundingClientRect()
  const opensUp = top > innerHeight - bottom
  Object.assign(menu.style, {
    left: `${Math.max(Math.min(left, innerWidth - menu.offsetWidth - MENU_GAP), MENU_GAP)}px`,
    maxHeight: `${(opensUp ? top : innerHeight - bottom) - 2 * MENU_GAP}px`,
    [opensUp ? "bottom" : "top"]: `${(opensUp ? innerHeight - top : bottom) + MENU_GAP}px`,
  })
  menu.querySelector("input, button")?.focus()
  return menu
}

// Return "undo" or "redo" if these are the keys for it. In a text box they belong to the text.
function shortcutOf(event) {
  const [target] = event.composedPath()
  const isTyping = target.matches?.("textarea, input:not([type=checkbox], [type=radio], [type=range])")
  if (isTyping || event.altKey || !(event.ctrlKey || event.metaKey)) return null
  const key = event.key.toLowerCase()
  if (key === "z") return event.shiftKey ? "redo" : "undo"
  return key === "y" && event.ctrlKey ? "redo" : null
}

export function render({ model, el }) {
  const bar = append("div", el, { className: "bar", role: "group", ariaLabel: model.label })
  let menu = null // while one is open, new rows wait
  let isRedrawDue = false

  function addButton(row, { label, help, isEnabled, menu: items, isPressed, isMain }) {
    // A button that is merely marked as disabled keeps the focus.
    const states = { ariaDisabled: !isEnabled, ariaPressed: isPressed, ariaExpanded: items ? false : null }
    const button = append("button", row, { textContent: label, title: help, ...states })
    button.classList.toggle("main", isMain)
    button.onclick = () => {
      if (!isEnabled || menu) return
      if (!items) return model.send_msg({ label })
      menu = openMenu(button, items, value => model.send_msg({ label, value }))
      button.ariaExpanded = true
      menu.ontoggle = event => {
        if (event.newState === "open") return
        menu.remove()
        menu = null
        button.ariaExpanded = false
        if (isRedrawDue) draw()
      }
    }
  }

  function draw() {
    isRedrawDue = menu !== null
    if (isRedrawDue) return
    const focused = el.getRootNode().activeElement
    const position = [...bar.querySelectorAll("button")].indexOf(focused)
    bar.replaceChildren()
    bar.hidden = model.rows.length === 0
    for (const { title, color, actions } of model.rows) {
      const row = append("div", bar, { className: "row" })
      if (title) {
        const heading = append("b", row, { title })
        addSwatch(heading, color)
        heading.append(title)
      }
      for (const action of actions) addButton(row, action)
    }
    if (position < 0) return
    const buttons = [...bar.querySelectorAll("button")]
    const successor = buttons.find(button => button.textContent === focused.textContent)
    ;(successor ?? buttons[position] ?? buttons.at(-1))?.focus({ preventScroll: true })
  }

  function useShortcut(event) {
    const shortcut = shortcutOf(event)
    const action = shortcut && model.rows.flatMap(row => row.actions).find(each => each.shortcut === shortcut)
    if (!action) return
    event.preventDefault()
    model.send_msg({ label: action.label })
  }

  document.addEventListener("keydown", useShortcut)
  model.on("remove", () => document.removeEventListener("keydown", useShortcut))
  model.on("rows", draw)
  draw()
}
