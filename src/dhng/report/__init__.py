"""Tables, figures, the scorecard and the report, from the frames of the studies."""
