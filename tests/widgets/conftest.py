import pytest

from tests.widgets.shown import open_widgets


@pytest.fixture(autouse=True)
def close_widgets():
    yield
    for widget in list(open_widgets.values()):
        widget.close()
