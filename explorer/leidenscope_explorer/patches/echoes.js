// Panel's React widgets write each property back once they have drawn it. Of two values that the server sends
// in quick succession, the first can so return: it passes for the user's input, or leaves a button disabled.
addEventListener("DOMContentLoaded", () => {
  const model = Bokeh.require("core/has_props").HasProps.prototype, {setv} = model
  const PATIENCE_MS = 1000 // React skips a value that is replaced before it is drawn
  model.setv = function (changes, options) {
    const holdsAWidget = "esm_constants" in this.properties
    for (const [name, value] of holdsAWidget ? Object.entries(changes) : []) {
      const awaited = ((this._awaited ??= {})[name] ??= new Set())
      if (options?.sync === false) {
        awaited.add(value)
        clearTimeout(awaited.expiry)
        awaited.expiry = setTimeout(() => awaited.clear(), PATIENCE_MS)
      } else if (value !== this[name] && awaited.delete(value)) {
        return
      } else {
        awaited.clear()
      }
    }
    setv.call(this, changes, options)
  }
})
