"""Tables, however they are stored. `opening.read_table` is the way in."""
