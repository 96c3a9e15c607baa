"""Models on a square lattice: those that grow a cluster, and those that go by steps."""
