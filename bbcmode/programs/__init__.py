"""The BBC BASIC programs: each a listing, and the kernels that do what it does."""
