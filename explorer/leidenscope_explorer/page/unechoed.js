// Runs when a number box's value changes. Panel's React state writes each value back after drawing it, so of
// two in quick succession the first can return, and look as if the user had typed it. Drop such writes.
if (!cb_obj.superseded) {
  const superseded = (cb_obj.superseded = new Set()), setv = cb_obj.setv.bind(cb_obj)
  let expiry
  cb_obj.setv = (changes, options) => {
    if ("value" in changes) {
      if (options?.sync === false) {  // from the server
        superseded.add(cb_obj.value)
        clearTimeout(expiry)
        expiry = setTimeout(() => superseded.clear(), 2000)
      } else if (changes.value !== cb_obj.value && superseded.has(changes.value)) {
        return
      } else {
        superseded.clear()
      }
    }
    setv(changes, options)
  }
}
