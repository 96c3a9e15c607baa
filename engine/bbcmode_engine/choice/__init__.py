"""Discrete choice: estimating a multinomial logit, and judging its predictions."""
