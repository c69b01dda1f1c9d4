"""What a kernel sends to each host. It holds for ipywidgets 7 and 8 alike."""

import base64
import io
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import ipywidgets as w
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.display import display
from IPython.utils.capture import capture_output
from PIL import Image

import nyqwidget as nq
from nyqwidget.widgets.hosts import PICTURE, TEXT, VIEW
from nyqwidget.widgets.upload import Upload

MAKERS = {
    "explorer": lambda: nq.explore("1/(s+1)"),
    "exercise": lambda: nq.exercise("3/(s-1)"),
    "tuner": lambda: nq.explore_polak("1/(s-2)", "k"),
}


@pytest.fixture(autouse=True)
def shell(monkeypatch, tmp_path):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # a shell replaces it
    yield InteractiveShell.instance()
    InteractiveShell.clear_instance()


def output_of(widget):
    with capture_output() as captured:
        display(widget)
    (output,) = captured.outputs
    return output.data


def size_of(output):
    return Image.open(io.BytesIO(base64.b64decode(output[PICTURE]))).size


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_colab_is_asked_for_its_manager_before_a_widget_is_shown(make, monkeypatch):
    switch = Mock()
    colab = SimpleNamespace(output=SimpleNamespace(enable_custom_widget_manager=switch))
    monkeypatch.setitem(sys.modules, "google.colab", colab)
    widget = make()
    switch.assert_called_once_with()
    output = output_of(widget)
    assert set(output) == {TEXT, PICTURE, VIEW}
    assert (output[TEXT], output[VIEW]["model_id"]) == (repr(widget), widget.model_id)
    widget.close()
    assert set(output_of(widget)) == {TEXT}


def test_a_box_gets_the_pictures_of_our_widgets_and_no_other_box_changes():
    pair = nq.explore("1/(s+1)"), nq.explore("2/(s+1)")
    width, height = size_of(output_of(pair[0]))
    assert size_of(output_of(w.HBox(pair))) == (2 * width, height)
    output = output_of(w.VBox([w.HTML("words " * 30), *pair]))
    assert size_of(output) == (width, 2 * height)
    assert "<Explorer" in output[TEXT]
    assert set(output_of(w.HBox([w.Button()]))) == {TEXT, VIEW}


@pytest.mark.parametrize(
    "message",
    [
        {"value": [{"name": "a.csv", "content": memoryview(b"1,2")}]},
        {"metadata": [{"name": "a.csv"}], "data": [memoryview(b"1,2")], "_counter": 1},
    ],
    ids=["page of 8", "page of 7"],
)
def test_an_upload_comes_from_either_kind_of_page_and_can_come_again(message):
    button, seen = Upload("upload", "a tip"), []
    button.observe(lambda change: change.new and seen.append(change.new), "file")
    for sent in (message, {"error": ""}, message):
        button.set_state(sent)
    assert seen == [("a.csv", b"1,2")] * 2
