// What the page's other scripts need from BokehJS and cannot get through a documented interface.
//
// Pin: bokeh>=3.9,<3.10
window.bokehInternals = {
  // Call `onCreate` with Bokeh's websocket, and `onFailedUpdate` whenever Bokeh throws on a message from it.
  // Bokeh tells a page neither that the server has gone silent nor that an update was applied only in part.
  // This must be called before Bokeh connects.
  //
  // Relies on: Bokeh's socket being the page's only one, and Bokeh applying messages in its `onmessage`.
  // Remove when: a Bokeh document has events for a silent server and for a failed update.
  watchSocket({ onCreate, onFailedUpdate }) {
    window.WebSocket = class extends WebSocket {
      constructor(...options) {
        super(...options)
        onCreate(this)
      }

      set onmessage(receive) {
        super.onmessage = event => {
          try {
            receive(event)
          } catch (error) {
            onFailedUpdate()
            throw error
          }
        }
      }
    }
  },

  // Make the server send a message. It answers this request without waiting for the page's lock.
  //
  // Relies on: Bokeh's protocol, in which a message is a header, metadata and content, and on SERVER-INFO-REQ.
  // Remove when: `watchSocket` is removed.
  ping(socket) {
    const header = { msgid: "ping", msgtype: "SERVER-INFO-REQ" }
    for (const part of [header, {}, {}]) socket.send(JSON.stringify(part))
  },

  // Return the elements that hold everything Bokeh draws.
  //
  // Relies on: the attribute `data-root-id` of those elements.
  // Remove when: Bokeh can disable a whole document.
  rootElements: () => document.querySelectorAll("body > [data-root-id]"),

  // Call `callback` whenever a property of a model changes. From Python, only a `CustomJS` can be attached.
  //
  // Relies on: the `change` signal of a property.
  // Remove when: BokehJS documents a way to watch a property.
  onChange(model, name, callback) {
    model.properties[name].change.connect(callback)
  },

  // Change a model in this browser without telling the server.
  //
  // Relies on: the option `sync` of `setv`.
  // Remove when: `syncable` can be turned off for one direction only.
  setWithoutSync(model, values) {
    model.setv(values, { sync: false })
  },

  // Return the `width` and `height` in pixels of a figure's plotting area, or undefined before it has a view.
  //
  // Relies on: `Bokeh.index`, and the `frame` of a plot's view.
  // Remove when: `inner_width` and `inner_height` can be read before the first layout without an error.
  frameSize: figure => Bokeh.index.find_one(figure)?.frame.bbox,

  // Set a `DataRange1d` as if the user had zoomed, so that it stops following the data until it is reset.
  //
  // Relies on: `have_updated_interactively` of a range.
  // Remove when: Bokeh has a public way to zoom a `DataRange1d`.
  zoomRange(range, start, end) {
    range.have_updated_interactively = true
    range.setv({ start, end })
  },

  // Return an array of zeros with the type and the shape of an image that the server has sent.
  //
  // Relies on: the constructor of Bokeh's n-dimensional arrays.
  // Remove when: BokehJS documents a way to make such an array.
  zerosLike: image => new image.constructor(image.length, image.shape),
}
