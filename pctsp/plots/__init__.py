"""Functions from instances and results to Plotly figures."""
