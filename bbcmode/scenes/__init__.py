"""The models, which are called scenes. Each has a module or a folder of its own name.

`contract` defines what a scene must provide, `registry` lists the scenes, and `families` holds the
code that several of them share.
"""
