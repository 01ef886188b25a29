// The browser's end of connection.py. It must run before Bokeh opens its socket.
(() => {
  const TICK_MS = 500
  // In ticks, which a busy or sleeping browser does not count.
  const SILENT = 9, GIVEN_UP = 40, FIRST_RETRY = 20
  const ONE_STEP_MS = 400  // changes this close together share an entry in the history
  const UPLOAD_STEP = 4096  // bytes
  const FADE_AFTER_MS = 300, RESTART_EVERY_MS = 30_000

  let socket, wire, silence = 0, unsent = 0, isAsking = false, isReloading = false

  const NativeSocket = WebSocket
  window.WebSocket = class extends NativeSocket {
    constructor(...options) {
      super(...options)
      socket = this
      this.addEventListener("message", () => { silence = 0 })
      this.addEventListener("close", () => showLost(true))
    }

    // After an update that failed halfway, the page is out of step. Start anew, but not over and over.
    set onmessage(receive) {
      super.onmessage = event => {
        try {
          receive(event)
        } catch (error) {
          if (!(Date.now() - sessionStorage.restarted < RESTART_EVERY_MS)) this.close()
          sessionStorage.restarted = Date.now()
          throw error
        }
      }
    }
  }

  function showLost(isLost) {
    const banner = document.getElementById("connection-lost")
    if (banner.hidden != isLost || isReloading) return
    banner.hidden = !isLost
    disable(isLost)
  }

  function disable(isDisabled) {
    for (const root of document.querySelectorAll("body > [data-root-id]")) root.inert = isDisabled
  }

  // Panel drops what the server changes before the page is complete.
  addEventListener("DOMContentLoaded", () => disable(!wire))

  // A new page starts from the address, and finds the rest of the work on the server.
  async function reloadOnceServed() {
    if (isAsking || isReloading) return
    isAsking = true
    try {
      isReloading = (await fetch("liveness", {cache: "no-store", signal: AbortSignal.timeout(4000)})).ok
    } catch {
      // not yet
    }
    isAsking = false
    if (isReloading) location.reload()
  }

  // A cut cable closes nothing, so ask for a sign of life. The server answers this without the page's lock.
  function askForLife() {
    for (const part of [{msgid: "life", msgtype: "SERVER-INFO-REQ"}, {}, {}]) socket.send(JSON.stringify(part))
  }

  setInterval(() => {
    if (!socket) return
    silence = socket.bufferedAmount < unsent - UPLOAD_STEP ? 0 : silence + 1  // an upload is getting through
    const isClosed = socket.readyState > NativeSocket.OPEN
    if (wire && !isClosed && silence == 2) askForLife()
    unsent = socket.bufferedAmount
    showLost(isClosed || (!!wire && silence >= SILENT))
    if (isClosed ? wire || silence >= FIRST_RETRY : wire && silence >= GIVEN_UP) reloadOnceServed()
  }, TICK_MS)

  function keepAddress() {
    let travels = 0, written = Infinity
    const network = query => query.split("&")[0]
    const write = () => {
      const [followed, query] = wire.address
      if (followed != travels) return
      const isSameStep = performance.now() - written < ONE_STEP_MS && network(query) == network(location.search)
      if (query != location.search) {
        history[written == Infinity || isSameStep ? "replaceState" : "pushState"](null, "", query)
      }
      document.title = `${wire.title} – Leidenscope`
      written = written == Infinity ? -Infinity : performance.now()
    }
    wire.properties.address.change.connect(write)
    addEventListener("popstate", () => {
      written = Infinity  // the answer only spells out this entry, and must leave the later ones alone
      wire.travelled = [++travels, location.search]
    })
    write()
  }

  // Most searches end sooner than the delay, and then nothing has to be drawn twice.
  function fadeWhileOutdated() {
    let fading
    wire.properties.outdated.change.connect(() => {
      const style = document.body.style
      clearTimeout(fading)
      if (wire.outdated) fading = setTimeout(() => style.setProperty("--currency", 0.4), FADE_AFTER_MS)
      else style.removeProperty("--currency")
    })
  }

  window.connectLeidenscope = (model, cookie) => {
    wire = model
    disable(false)
    silence = 0
    if (cookie) document.cookie = `${cookie}; max-age=${7 * 24 * 3600}; samesite=lax`
    const isKnownAgain = document.cookie.includes(cookie)
    addEventListener("beforeunload", event => {
      if (!isReloading && (wire.at_risk || !isKnownAgain)) event.preventDefault()
    })
    const confirm = () => setTimeout(() => { wire.seen = wire.sent })
    wire.properties.sent.change.connect(() => document.hidden ? confirm() : requestAnimationFrame(confirm))
    document.addEventListener("visibilitychange", confirm)
    confirm()
    const phone = matchMedia("(max-width: 599px)")
    phone.onchange = () => { wire.narrow = phone.matches }
    setTimeout(phone.onchange)
    keepAddress()
    fadeWhileOutdated()
  }
})()
