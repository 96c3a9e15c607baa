"""The BBC Micro Model B with OS 1.20 and BASIC II, as far as the programs can tell."""
