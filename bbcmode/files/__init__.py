"""Readers and writers for the file formats that several commands or scenes share."""
