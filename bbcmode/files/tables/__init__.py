"""Reads tables, however they are stored. The entry point is `table_reader.read_table`."""
