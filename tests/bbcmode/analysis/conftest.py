"""A way to inspect what a saved figure plots."""

import pytest


@pytest.fixture
def saved_figure(folder, monkeypatch):
    """Call a `save` method and return its matplotlib figure, without the cost of rendering it."""
    from matplotlib.figure import Figure

    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))

    def capture(save, *arguments):
        save("figure.png", *arguments)
        return figures.pop()

    return capture
