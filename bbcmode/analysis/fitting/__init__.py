"""Estimate and score multinomial logit models of house choice."""
