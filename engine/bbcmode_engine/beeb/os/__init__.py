"""OS 1.20 and the disc filing system, written from their behaviour and their manuals.

`calls` has the entry points. Each call is implemented once, in the module that is named after it,
and `vdu` is the driver that draws what OSWRCH is sent.
"""
