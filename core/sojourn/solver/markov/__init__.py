"""Continuous-time Markov chains, and the chain that is embedded in any regenerative process.

A period begun in the regeneration state i spends the mean time C[i, s] in the state s, and the next period
begins in j with the chance K[i, j]. With the visits ν = νK,

    share of time in s   πₛ = Σᵢ νᵢ C[i, s] / Σᵢ Σᵣ νᵢ C[i, r]

(Kulkarni, Modeling and Analysis of Stochastic Systems, chapter on Markov regenerative processes). A count is
the same ratio with a move's flow in place of C. In a Markov chain each state is a period, C is the identity
and K holds the rates. `embedded_chain.Yields` lists the entries of C and of the clocks' endings, as
[entry, point].

Sending each failure back to the start makes a chain whose time per failure is the MTSF. So both come from
stationary vectors, which `numerics.elimination` finds without subtraction. Several closed classes are
weighed by the chances of reaching them.

Over time, p(t) = p(0)·exp(Qt) for the generator Q, as [state, time]. With a rate Λ above every exit rate,

    exp(Qt) = Σₙ exp(−Λt) (Λt)ⁿ/n! · (I + Q/Λ)ⁿ,

whose terms are not negative (uniformisation; Jensen, 1953). Large stiff chains use `numerics.krylov`.
"""
