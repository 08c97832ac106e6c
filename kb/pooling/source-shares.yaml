version: 1
name: source-shares
family: pooling
meaning: Every stream that leaves a pool holds the pool's sources in the same shares, and so has the quality of that blend.
helps: the pooling networks of Haverly, Adhya and Audet
# The pq formulation (Tawarmalani and Sahinidis, 2002).
each: pool of pooling
parts: {state: quality, inflow: "source[i]", instate: "grade[i]", outflow: "out[j]"}
let:
  excess: quality - sum(grade[i]*share[i])
define:
  for i: share[i] = share(source[i])
# An idle pool's quality is free, so it is tied to the shares only when multiplied by a flow.
using:
  for j: part(out[j], sum(source[i]), excess)
derive:
  - for i: share[i]*sum(out[j]) == source[i]
  - for j: out[j]*sum(share[i]) == out[j]
  - for j: out[j]*excess == 0
examples:
  - given: ["0 <= a, b, x, y <= 100", a + b == x + y, p*x + p*y == 3*a + b]
    gives: [share_a + share_b == 1, share_a*(x + y) == a, p*x == 3*share_a*x + share_b*x]
  - given: ["0 <= a, b, x, y <= 100", a + b >= x + y, p*x + p*y == 3*a + b]
    gives: nothing
