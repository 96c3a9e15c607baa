"""The parts of a BBC Micro Model B that programs can observe.

These are OS 1.20's screen and VDU driver, and BASIC II's arithmetic, RND, speed and memory use.
"""
