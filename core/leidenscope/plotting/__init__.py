"""Drawing a network: where its nodes go, what colour they get, and figures of the result.

Nothing here needs Panel or a browser. The explorer's page and the exported figures draw the same objects:

```text
Network   → PlotData → Scene      ┐
Partition → Coloring → NodeColors ├→ NetworkPicture → draw_figure, or the page's canvas
                       Appearance ┘
```

- `PlotData` caches what every picture of one network needs, such as its edges and its nodes' strengths. Its
  `NodeInfo` holds the part that depends only on the node table: names, coordinates and the atlas.
- A `Scene` is the network in one layout: a point for each node, and a backdrop such as a brain's outline.
- A `Coloring` gives each community a colour and a *slot*, its lasting number. `NodeColors` gives each node
  its colour and its entry in the legend, from a `Coloring` or from a numeric measure.
- An `Appearance` holds the other choices: node sizes, which edges to draw, labels and the selection.
- A `NetworkPicture` combines all of these with the part of the scene that is in view.

A layout is known by its name:

| layout | shows |
|---|---|
| "force" | a force-directed layout |
| "grouped" | a round group of nodes for each community |
| "discs" | one disc for each community, and the `Ties` between them |
| "matrix" | the adjacency matrix, sorted by community |
| "given" | the node table's x and y |
| "axial", "coronal", "sagittal" | its x, y and z, from above, from behind and from the side |
| "rotating" | its x, y and z from any angle |
| "surface" | the parcels of an atlas on the inflated cortex |

In the three layouts that go by community, a community's slot gives it its place, as `places.py` explains. In
every layout, a `NameWriter` finds room for the communities' names.

Edges that are too many to draw as lines become a `Raster`. The page's other charts, such as that of the
community sizes, are exported through a `ChartSpec`. `roster_figure.py` draws the lists of members.

Throughout, `ends` is an array with a row for each edge, which holds the positions of the edge's two nodes,
and `hemisphere` is "left", "right" or "both".
"""
