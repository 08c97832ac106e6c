version: 1
name: guarded-entropy
family: entropy
meaning: A share times its logarithm is convex, also where a small number guards the logarithm, so it lies above these tangents.
helps: cesam2log
kinds: {x: variable, guard: constant}
values:
  share[j]: [0.001, 0.01, 0.05, 0.12, 0.22, 0.35, 0.6, 1]
let:
  slope[j]: below(1 + log(share[j]))
match: has x*log(x + guard)
where: [x >= 0, x <= 1, guard > 0, x + guard > 0]
using:
  - log-of-power(x + guard, -1)
  - for j: log(1/(x + guard)) <= share[j]/(x + guard) - slope[j]
show: x/(x + guard) <= 1
derive:
  for j: x*log(x + guard) >= slope[j]*x - share[j]
examples:
  - given: 0 <= x <= 1
    terms: x*log(x + 1e-8)
    gives: x*log(x + 1e-8) >= 0.999999*x - 1
  - given: -1 <= x <= 1
    terms: x*log(x + 2)
    gives: nothing
