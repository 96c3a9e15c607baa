"""Cell and agent models. Equations are numbered as in Batty (2003), unless a module says not."""
