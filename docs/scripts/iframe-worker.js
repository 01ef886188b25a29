// Lets the manual's search work from disk. The search runs in a web worker, which browsers refuse to start
// for a file: address, so this runs the worker's script in a hidden frame instead. The theme would fetch
// such a stand-in from a CDN, unless it is given a script with "iframe-worker" in its name.
if (location.protocol === "file:") {
  window.Worker = class extends EventTarget {
    constructor(address) {
      super()
      const frame = document.createElement("iframe")
      frame.hidden = true
      document.body.append(frame)
      this.scope = frame.contentWindow
      this.scope.postMessage = (data) => this.dispatchEvent(new MessageEvent("message", { data }))

      const script = frame.contentDocument.createElement("script")
      script.src = new URL(address, location.href)
      this.loaded = new Promise((resolve) => script.addEventListener("load", resolve))
      frame.contentDocument.head.append(script)
    }

    async postMessage(data) {
      await this.loaded
      this.scope.dispatchEvent(new MessageEvent("message", { data }))
    }
  }
}
