"""Markov regenerative processes: clocks that run together were started together, and share one age a.

A period lasts from one regeneration point to the next. With a single clock of survival S and density f, and
the generator Q of the constant rates under which it runs,

    time in each state   C[i, ·] = ∫ S(a) · eᵢ exp(Qa) da,
    where it ends        E[i, ·] = ∫ f(a) · eᵢ exp(Qa) da

(Choi, Kulkarni and Trivedi, "Markov regenerative stochastic Petri nets", Performance Evaluation 20, 1994).
With several clocks S is the product of their survivals, and the states fall into blocks by the clocks that
still run (`period`, `subordinated_process`). `kernel_integrals` integrates on Radau panels, with arrays
[panel, node, start, state]. The branches of the clocks and the rates that leave a period turn C and E into
the kernel K, and `markov.embedded_chain` does the rest.

Over time, the chance V[i, s](t) of being in s solves the Markov renewal equation

    V(t) = L(t) + ∫₀ᵗ dK(u) V(t − u),

in which L(t) is the chance of being in s with no regeneration yet (Çinlar, Introduction to Stochastic
Processes, 1975, chapter 10). `kernel` holds L and K as piecewise polynomials, `instants` follows their atoms,
and `renewal_equations` or `lattice` solves by collocation.

`phase_expansion` brings staggered clocks into step where enough of them consist of exponential stages.
"""
