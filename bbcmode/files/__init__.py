"""The formats that several commands or scenes share, each once."""
