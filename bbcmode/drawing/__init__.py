"""Frames of a run, and the code that turns them into pictures, legends and charts."""
