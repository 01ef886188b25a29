// Draws the button of text_button.py.
export function render({ model, el }) {
  const button = el.appendChild(document.createElement("button"))
  const show = () => {
    Object.assign(button, { textContent: model.label, title: model.description, className: model.icon })
    button.ariaLabel = model.label ? null : model.description
    button.ariaExpanded = model.expanded
  }
  button.onclick = () => {
    if (model.icon === "link") copyAddress()
    model.send_msg({})
  }
  model.on(["label", "icon", "description", "expanded"], show)
  show()
}

// `navigator.clipboard` exists only on loopback and over HTTPS, and a classroom has neither.
function copyAddress() {
  const copy = event => {
    event.clipboardData.setData("text/plain", location.href)
    event.preventDefault()
  }
  document.addEventListener("copy", copy)
  if (!document.execCommand("copy")) navigator.clipboard?.writeText(location.href)
  document.removeEventListener("copy", copy)
}
