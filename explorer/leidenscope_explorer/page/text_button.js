export function render({model, el}) {
  const button = el.appendChild(document.createElement("button"))
  const show = () => {
    Object.assign(button, {textContent: model.label, title: model.description, className: model.icon})
    button.ariaLabel = model.label ? null : model.description
    button.ariaExpanded = model.expanded
  }
  button.onclick = () => model.send_msg({})
  model.on(["label", "icon", "description", "expanded"], show)
  show()
}
