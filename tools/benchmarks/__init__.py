"""Each benchmark times bbcmode and a baseline side by side, in one run."""
