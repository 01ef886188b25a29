// The browser's end of connection.py. It notices a lost connection and reloads, keeps the address and the
// history up to date, and confirms what has been drawn. It must run before Bokeh opens its socket.
;(() => {
  // Silence is counted in ticks and not by the clock, because a busy or sleeping browser skips ticks.
  const TICK_MS = 500
  const PING_AFTER_TICKS = 2
  const LOST_AFTER_TICKS = 9
  const RELOAD_AFTER_TICKS = 40
  const RETRY_LOADING_AFTER_TICKS = 20 // for a page whose socket closed before it was complete
  const UPLOAD_PROGRESS_BYTES = 4096 // sent in one tick, this much shows that the connection works
  const LIVENESS_TIMEOUT_MS = 4000
  const MIN_RESTART_INTERVAL_MS = 30_000
  const HISTORY_MERGE_MS = 400 // changes this close together share an entry in the history
  const FADE_AFTER_MS = 300
  const COOKIE_SECONDS = 7 * 24 * 3600

  let socket
  let connection // the `ConnectionModel`, once the page is complete
  let silentTicks = 0
  let unsentBytes = 0
  let isPolling = false
  let isReloading = false

  bokehInternals.watchSocket({
    onCreate(created) {
      socket = created
      socket.addEventListener("message", () => {
        silentTicks = 0
      })
      socket.addEventListener("close", () => showLost(true))
    },
    // The page no longer matches the server. Closing the socket leads to a reload, which must not loop.
    onFailedUpdate() {
      const hasJustRestarted = Date.now() - sessionStorage.restarted < MIN_RESTART_INTERVAL_MS
      if (!hasJustRestarted) socket.close()
      sessionStorage.restarted = Date.now()
    },
  })

  function showLost(isLost) {
    const banner = document.getElementById("connection-lost")
    const isShown = !banner.hidden
    if (isShown === isLost || isReloading) return
    banner.hidden = !isLost
    setDisabled(isLost)
  }

  function setDisabled(isDisabled) {
    for (const root of bokehInternals.rootElements()) root.inert = isDisabled
  }

  // Take no input until the page is complete, as Panel drops what the server changes before then.
  addEventListener("DOMContentLoaded", () => setDisabled(!connection))

  // Reloading loses nothing: the new page starts from the address, and finds the rest on the server.
  async function reloadIfServerAnswers() {
    if (isPolling || isReloading) return
    isPolling = true
    try {
      const options = { cache: "no-store", signal: AbortSignal.timeout(LIVENESS_TIMEOUT_MS) }
      isReloading = (await fetch("liveness", options)).ok
    } catch {
      // The server is still away. The next tick tries again.
    }
    isPolling = false
    if (isReloading) location.reload()
  }

  function checkConnection() {
    if (!socket) return
    const isUploading = socket.bufferedAmount < unsentBytes - UPLOAD_PROGRESS_BYTES
    silentTicks = isUploading ? 0 : silentTicks + 1
    if (socket.readyState > WebSocket.OPEN) {
      showLost(true)
      if (connection || silentTicks >= RETRY_LOADING_AFTER_TICKS) reloadIfServerAnswers()
    } else if (connection) {
      // A cut cable closes no socket, so only an unanswered ping reveals it.
      if (silentTicks === PING_AFTER_TICKS) bokehInternals.ping(socket)
      showLost(silentTicks >= LOST_AFTER_TICKS)
      if (silentTicks >= RELOAD_AFTER_TICKS) reloadIfServerAnswers()
    }
    unsentBytes = socket.bufferedAmount
  }
  setInterval(checkConnection, TICK_MS)

  // Write the server's query into the address, and tell the server of each use of Back and Forward.
  function syncAddress() {
    let navigations = 0
    let lastWritten = -Infinity
    // After loading or navigating, the server only spells out the current entry. Later ones must survive.
    let isCompletingEntry = true
    const networkOf = query => query.split("&")[0]

    function writeAddress() {
      const [navigationsFollowed, query] = connection.address
      if (navigationsFollowed !== navigations) return // the user has moved on since
      const isRecent = performance.now() - lastWritten < HISTORY_MERGE_MS
      // A new network's address has no range until one is suggested, which is no step to go back from.
      const isUnfinished = isRecent || !new URLSearchParams(location.search).has("min_size")
      const isSameEntry =
        isCompletingEntry || (isUnfinished && networkOf(query) === networkOf(location.search))
      if (query !== location.search) {
        if (isSameEntry) history.replaceState(null, "", query)
        else history.pushState(null, "", query)
      }
      document.title = `${connection.title} – Leidenscope`
      lastWritten = isCompletingEntry ? -Infinity : performance.now()
      isCompletingEntry = false
    }

    bokehInternals.onChange(connection, "address", writeAddress)
    addEventListener("popstate", () => {
      isCompletingEntry = true
      navigations++
      connection.navigation = [navigations, location.search]
    })
    writeAddress()
  }

  // Fade the result while it is outdated. Most searches end within the delay, and then nothing is drawn twice.
  function fadeWhileOutdated() {
    let timer
    bokehInternals.onChange(connection, "outdated", () => {
      const style = document.body.style
      clearTimeout(timer)
      if (connection.outdated) {
        timer = setTimeout(() => style.setProperty("--result-opacity", 0.4), FADE_AFTER_MS)
      } else {
        style.removeProperty("--result-opacity")
      }
    })
  }

  // Confirm each batch of updates after the frame that draws it. A hidden tab draws no frames.
  function confirmBatches() {
    const confirm = () =>
      setTimeout(() => {
        connection.seen = connection.sent
      })
    bokehInternals.onChange(connection, "sent", () => {
      if (document.hidden) confirm()
      else requestAnimationFrame(confirm)
    })
    document.addEventListener("visibilitychange", confirm)
    confirm()
  }

  function reportScreenWidth() {
    const phone = matchMedia("(max-width: 599px)") // as in toolkit/style.py
    phone.onchange = () => {
      connection.narrow = phone.matches
    }
    setTimeout(phone.onchange)
  }

  // On a shared server, only the cookie leads back to the visitor's work. Otherwise `cookie` is empty.
  function warnBeforeLosingWork(cookie) {
    const canReturn = document.cookie.includes(cookie)
    addEventListener("beforeunload", event => {
      if (!isReloading && (connection.at_risk || !canReturn)) event.preventDefault()
    })
  }

  // page.py has Bokeh call this once the page is complete.
  window.connectLeidenscope = (model, cookie) => {
    connection = model
    setDisabled(false)
    silentTicks = 0
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS, which a classroom lacks.
    if (cookie) document.cookie = `${cookie}; max-age=${COOKIE_SECONDS}; samesite=lax`
    warnBeforeLosingWork(cookie)
    confirmBatches()
    reportScreenWidth()
    syncAddress()
    fadeWhileOutdated()
  }
})()
