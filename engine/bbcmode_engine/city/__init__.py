"""The city models of Batty and Longley (1986)."""
