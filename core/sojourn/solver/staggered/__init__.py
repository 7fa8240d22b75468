"""Clocks of different ages, and clocks with speeds: the method of supplementary variables (Cox, 1955).

Each law becomes a small linear system (`representation`): a start α, a generator G, a mass m and an ending
rate e = −Gm, with S(t) ≈ α·exp(Gt)·m. A state s then holds a tensor Xₛ with one axis for each of its clocks,
which stands for the joint density of their ages (Bladt and Nielsen, Matrix-Exponential Distributions in
Applied Probability, 2017, chapter 4). With speeds v and the exit rate q,

    Xₛ' = Σ_c v_sc (Xₛ ×_c G_c) − qₛ Xₛ + inflowₛ.

A move takes Xₛ times its rate, or v·e along the axis of the clock that ends. It sums each forgotten clock
out with m, keeps the axes of the carried ones, and gives each fresh one the axis α.

`blocks` solves the equation of one state, `balance` joins the states, and `over_time` follows them in time,
helped by `dated_clocks`.
From the solution, each move gets the rate flow/time. The Markov chain with those rates has the same long run
and MTSF, and is solved without subtraction. `method` refines the representations until the results settle;
the last change is the error.
"""
