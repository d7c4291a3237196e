"""A document, or entries of the history, as an HTML report or a Jupyter notebook."""
