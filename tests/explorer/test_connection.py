"""Results reach a page from worker threads without those threads touching its Bokeh document."""

import asyncio
import threading

from bokeh.document import Document

from leidenscope_explorer.app.connection import CallbackQueue, ConnectionModel


def test_only_the_event_loop_schedules_callbacks_on_the_document():
    document, scheduled_by, delivered = Document(), [], []
    document.on_change(lambda event: scheduled_by.append(threading.current_thread()))
    queue = CallbackQueue(document, ConnectionModel())

    async def serve():
        queue.start()
        await asyncio.to_thread(queue.post, lambda: delivered.append("result"))

    asyncio.run(serve())
    assert scheduled_by == [threading.current_thread()] * 2
    document.session_callbacks[0].callback()
    assert delivered == ["result"]
    queue.post(print)  # a search that ends after the server has stopped is no error
