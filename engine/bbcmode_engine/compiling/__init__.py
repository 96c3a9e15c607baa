"""How kernels are compiled and cached. Other code needs only the decorators in `jit.py`."""
