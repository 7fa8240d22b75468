"""Long-run results, results over time, and simulation.

A model becomes a `net.Net`: arrays of states, moves and clocks, with a column for each point of a sweep.
`methods` lists the numerical methods, each a folder that opens with its equations. `process` and `lifetime`
ask them in turn, and simulate if none applies. `questions` makes the measures of their answers.

Constants named `_MOST_…`, `_FEWEST_…`, `_FIRST_…` or `_LARGEST_…` are budgets of time and memory, or the
sizes at which one algorithm takes over from an equivalent one. They are round numbers chosen by judgement;
the error of a result is estimated apart from them. Other constants say where they come from.
"""
