"""A server for the page that the explorer's loading is compared with: the same frame, with one slider."""

import panel as pn
import panel_material_ui as pmui

if __name__ == "__main__":
    server = pn.serve(
        lambda: pmui.Page(main=[pmui.IntSlider(label="Size")]),
        address="127.0.0.1",
        websocket_origin="*",
        show=False,
        start=False,
        verbose=False,
    )
    print(f"http://127.0.0.1:{server.port}/", flush=True)
    server.start()
    server.io_loop.start()
