"""Estimates and scores house-choice models."""
