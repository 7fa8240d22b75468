"""Tables, figures, diagrams and reports, without Qt."""
