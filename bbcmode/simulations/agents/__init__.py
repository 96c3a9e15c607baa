"""The models of Batty (2003), running."""
