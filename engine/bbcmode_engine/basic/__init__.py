"""BBC BASIC II, as a translator and a virtual machine that run on the computer in `beeb`.

`translation` turns a tokenised program into the instructions of `instructions`. The kernel in
`execution` runs them on the record in `state`, and traps to the Python in `traps` for rare work,
such as making a variable or opening a file. `interpreter` holds these together.
"""
