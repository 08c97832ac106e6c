version: 1
name: mixing-entropy
family: entropy
meaning: An amount times the logarithm of its share is convex in the amount and the total, so it lies above these tangent planes.
helps: chem, ex6_2_12, ex6_2_13
kinds: {x: variable}
values:
  share[j]: [0.0001, 0.001, 0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.5, 3]
let:
  slope[j]: below(1 + log(share[j]))
match: has x*log(x/total)
where: [x > 0, total > 0]
using:
  - log-of-product(x, 1/total)
  - log-of-product(total, 1/x)
  - log-of-power(x, -1)
  - log-of-power(total, -1)
  - for j: log(total/x) <= share[j]*total/x - slope[j]
show: log(x/total) + log(total/x) == 0
derive:
  for j: x*log(x/total) >= slope[j]*x - share[j]*total
examples:
  - given: 0.001 <= x, y <= 1
    terms: x*log(x/(x + y))
    gives: x*log(x/(x + y)) >= 0.999999*x - (x + y)
  - given: -1 <= x, y <= 1
    terms: x*log(x/(x + y))
    gives: nothing
