"""The page's logic, with no Panel in it, so that it can be tested without a browser.

Six classes carry it. Each builds on those above it:

| class | is | belongs to |
|---|---|---|
| `Dataset` | A network, and what can be computed from it alone | Any pages that show this network |
| `Snapshot` | A dataset with a user's settings, names, pins and results. It never changes | Any thread |
| `Study` | The latest snapshot of one network. Each action replaces it with a new one | One visitor's pages |
| `Store` | All studies of one visitor, in memory and, with autosave, on disk | One visitor |
| `State` | What a page shows at the moment. Controls write to it, and views watch it | One page |
| `Controller` | Carries out the user's actions, and keeps the state and the study in step | One page |

A page is one browser tab. A visitor is the person who uses it. A shared server has many visitors, and one's
own computer has just one.

When the user moves the size slider:

1. The slider sets `min_size`, `max_size` and `dragging` in the `State`.
2. The `Searcher` watches these fields. It has the `Worker` run a search on another thread, which continues
   from the partition on show and gives a preview. Each further move supersedes that request.
3. The result comes back to the event loop, where the searcher puts it into the state. The views redraw.
4. Once the slider is released, the searcher runs a thorough search, whose result arrives in the same way.
5. The `Controller` watches the state too. From the release on, it copies the settings and each result into a
   new `Snapshot` for the `Study`. The `Store` hands that snapshot to the autosave.

Start reading at `controller.py`. `opener.py` turns the page to another network. The folder `state` holds
what a page knows, `storage` keeps the user's work, and `display` prepares results for views and for export.
"""
