"""The cell and agent models of Batty (2003). Equations are numbered as in that paper."""
