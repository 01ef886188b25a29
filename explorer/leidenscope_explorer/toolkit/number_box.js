// Draws the box of number_box.py. Messages are numbered, so that a late answer cannot undo newer typing.
export function render({ model, el }) {
  el.innerHTML = `<div class="box"><label for="number"></label>
    <button tabindex="-1" aria-label="Less">−</button>
    <input id="number" inputmode="decimal" autocomplete="off" aria-describedby="error">
    <button tabindex="-1" aria-label="More">+</button></div>
    <p id="error" role="alert"></p>`
  const [box, label, less, input, more, error] = el.querySelectorAll("*")
  let lastSent = model.last_handled
  let isEdited = false

  const send = message => model.send_msg({ ...message, serial: ++lastSent })
  const commit = () => {
    if (isEdited) send({ text: input.value })
    isEdited = false
  }
  const step = steps => {
    commit()
    send({ steps })
  }
  const show = () => {
    label.textContent = model.label
    box.title = model.description
    less.disabled = input.disabled = more.disabled = model.disabled
    error.textContent = model.error
    input.ariaInvalid = !!model.error
    // What the user typed stays until the server has read it, and for as long as it is wrong.
    if (!isEdited && model.last_handled >= lastSent && !model.error) input.value = model.text
  }

  input.oninput = () => {
    isEdited = true
  }
  input.onblur = commit
  input.onkeydown = event => {
    const steps = { ArrowUp: 1, ArrowDown: -1 }[event.key]
    if (steps) {
      event.preventDefault()
      step(steps)
    } else if (event.key === "Enter") {
      commit()
    }
  }
  less.onclick = () => step(-1)
  more.onclick = () => step(1)
  model.on(["label", "description", "disabled", "text", "error", "last_handled"], show)
  show()
}
