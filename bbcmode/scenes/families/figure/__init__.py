"""What `curve`, `tree` and `ifs` share. They draw the figures of Fractal Cities, chapter 2."""
