// Keeps Panel's React widgets from sending a value of the server's back as if the user had entered it.
//
// Panel's `model.useState` copies a property of the model into React's state. After each render, an effect
// copies the state back into the model, whoever changed it. If the server sends A and then B, the effect for
// A can run after B has arrived. It then overwrites B with A: a slider jumps back, or a button stays disabled.
//
// This patch takes that effect out. In its place, the setter that the widget calls writes to the model. The
// server's values never pass through that setter, so none can come back, however late React is.
//
// Pin: panel>=1.9,<1.10
// Relies on: `ReactComponent._render_code`, and the text of the effect in the module that it returns.
// Remove when: Panel's `useState` writes to the model only the values that a widget sets.
addEventListener("DOMContentLoaded", () => {
  const WRITE_BACK = /let initialized = React\.useRef\(false\).*?return \[value, setValue\]/s
  // For a `param.Event`, Panel keeps a count in the state and never writes it back.
  const WRITE_ON_SET = `
    const setAndWrite = (${useWritingSetter})(React, targetModel, resolvedProp, setValue)
    return [value, target.model.events.includes(resolvedProp) ? setValue : setAndWrite]`

  // The source of this function is pasted into Panel's module, so it can use only its arguments.
  function useWritingSetter(React, model, name, setState) {
    const setAndWrite = update => {
      const value = typeof update === "function" ? update(model[name]) : update
      setState(value)
      model.setv({ [name]: value })
    }
    return React.useRef(setAndWrite).current // Like React's own setter, it is the same in every render.
  }

  const component = Bokeh.require("base").default_resolver.get("panel.models.esm.ReactComponent").prototype
  const panelRenderCode = component._render_code
  component._render_code = function () {
    const code = panelRenderCode.call(this)
    if (!WRITE_BACK.test(code)) reportError(new Error("Panel's useState has changed. See echoes.js."))
    return code.replace(WRITE_BACK, () => WRITE_ON_SET)
  }
})
