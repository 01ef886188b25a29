"""What the editor is made of. Nothing here knows the page's state.

| module | job |
|---|---|
| `draft` | Changes communities by hand, and the rules with them, so that later searches keep the change |
| `searches` | The slow parts: where to split a community, and repairing a result that breaks a rule |
| `naming` | The names by which the option `fixed` and a start know communities |
| `identity` | Passes numbers, colours and typed names through an edit |
| `history` | The steps to undo and to redo |
| `reports` | Says what an edit has cost |
"""
