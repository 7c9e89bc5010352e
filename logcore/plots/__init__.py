"""Objects to plotly figures."""
