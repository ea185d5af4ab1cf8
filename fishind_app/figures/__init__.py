"""Results in; Plotly figures out, as plain dictionaries because those are quick to build."""
