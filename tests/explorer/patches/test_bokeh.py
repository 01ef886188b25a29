import logging
import warnings

from bokeh.core.serialization import Deserializer, Serializer
from bokeh.models import Button
from bokeh.plotting import figure
from bokeh.server.views import ws

from leidenscope_explorer.patches.bokeh import copy_figure, silence_harmless_warnings


def test_a_copy_of_a_figure_has_the_same_kinds_of_model_and_shares_none():
    original = figure()
    original.scatter([1, 2], [3, 4])
    copy = copy_figure(original)

    def kinds(plot):
        return sorted(type(model).__name__ for model in plot.references())

    assert type(copy) is figure and kinds(copy) == kinds(original)
    assert not {model.id for model in copy.references()} & {model.id for model in original.references()}
    assert copy.renderers[0].data_source.data == {"x": [1, 2], "y": [3, 4]}


def test_a_known_model_may_be_described_again_without_a_warning():
    button = Button()
    description = Serializer().encode(button)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        Deserializer([button]).deserialize(description)
        assert len(caught) == 1
        silence_harmless_warnings()
        Deserializer([button]).deserialize(description)
        assert len(caught) == 1


def test_the_websocket_logs_only_errors():
    ws.log.setLevel(logging.NOTSET)
    silence_harmless_warnings()
    assert ws.log.level == logging.ERROR
