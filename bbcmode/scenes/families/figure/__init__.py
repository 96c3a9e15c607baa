"""The figures of Fractal Cities, chapter 2, for `curve`, `tree` and `ifs`."""
