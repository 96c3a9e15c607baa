"""BBC BASIC II. Python translates a program into instructions, which kernels obey."""
