"""Discrete-event simulation: the user's independent check, and the method of last resort.

`engine` moves many copies of the system side by side. With n copies whose results have the mean x̄ and the
standard deviation s, a 95% interval is x̄ ± t·s/√n (Law, Simulation Modeling and Analysis, 5th ed., 2015,
chapter 9). That allows for chance alone. `allowances` widens it for what a run can miss: a start that is not
yet forgotten, moves that were hardly seen, and durations beyond the length of the run.

No numerical method is used here, so agreement with them means something.
"""
