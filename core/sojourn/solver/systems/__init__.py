"""Systems whose groups of units share nothing, and are therefore solved apart.

Each group g has a chance p_g(a) for each level a, its numbers of units in service, and a flow f_g(a, b) from
level to level. The groups are independent, so

    availability      = Σ Π_g p_g(a_g)                        over the levels at which `works` holds,
    failure frequency = Σ_g Σ f_g(a, b) · Π_{h≠g} p_h(a_h)    where it holds with a and not with b

(Barlow and Proschan, Statistical Theory of Reliability and Life Testing, 1975, chapter 7). The sums run
through the decision diagram of `works`, one group at a time, and subtract nothing.
"""
