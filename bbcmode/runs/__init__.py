"""Running a scene from Python, and saving, loading and verifying its result.

A saved PNG holds a recipe: the scene, options and inputs that made it, and the hash of its picture.
"""
