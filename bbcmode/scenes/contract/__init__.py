"""The interface between a model and the rest of bbcmode. Read this before adding a scene.

A model is two classes. Its `Scene` (scene.py) is a frozen dataclass of options. The scene's
`start` method returns a `Simulation` (simulation.py), which holds the changing state of one run.
The command line, the window, sweeps and saved files all work through these two classes.

- preset.py has the named settings and the About page that introduce a scene to its users.
- capabilities.py has optional protocols, such as painting an input or saving an SVG.
- revisions.py has the ways in which a scene's results may change after a release.

bbcmode/scenes/schelling.py is a short example to copy.
"""
