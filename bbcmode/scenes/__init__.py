"""One module or folder for each model, named as the model is."""
