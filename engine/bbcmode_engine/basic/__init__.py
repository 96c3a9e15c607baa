"""BBC BASIC II, as a translator and a virtual machine.

`translation` turns a tokenised program into the instructions of `instructions`. The kernel in
`execution` runs them on the record in `state`, and traps to the Python in `interpreter` for rare
work, such as making a variable or opening a file.
"""
