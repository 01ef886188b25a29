import numpy as np

from leidenscope_explorer.drawing.painting import Painting
from leidenscope_explorer.drawing.picture import Look
from leidenscope_explorer.drawing.raster import rasterise
from leidenscope_explorer.drawing.scene import Scene


def test_edges_inside_a_community_take_its_colour_and_those_between_are_fainter():
    square = Scene("square", np.array([(0, 0), (1, 0), (0, 1), (1, 1)], float))
    raster = rasterise(square, np.array([(0, 1), (2, 3), (0, 2)], np.int32), square.bounds, 41, 41, False)
    painting = Painting(np.array([0, 0, 1, 1]), np.array(["#ff0000", "#0000ff", "#999999"]), ["a", "b", ""])
    image = raster.image(painting, Look())
    bottom, top = image[:, 20][image[:, 20, 3] > 0].tolist()
    (left,) = image[20][image[20, :, 3] > 0].tolist()
    assert (bottom[:3], top[:3]) == ([255, 0, 0], [0, 0, 255])
    assert 0 < left[3] < bottom[3] and np.ptp(left[:3]) < 20
