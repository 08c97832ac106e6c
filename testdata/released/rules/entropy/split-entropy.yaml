version: 1
name: split-entropy
family: entropy
meaning: The difference x*log(x) - x*log(total) is convex in the amount and the total, so it lies above these tangent planes.
helps: ex6_1_1, ex6_1_3
kinds: {x: variable, rest: sum, c: constant}
values:
  share[j]: [0.001, 0.02, 0.1, 0.2, 0.35, 0.5, 0.7, 1]
let:
  total: c*x + rest
  slope[j]: below(1 + log(near(share[j]/c)))
match:
  - has x*log(x)
  - has x*log(total)
where: [x > 0, c > 0, rest > 0]
using:
  - log-of-product(total, 1/x)
  - log-of-power(x, -1)
  - for j: log(total/x) <= near(share[j]/c)*total/x - slope[j]
derive:
  for j: x*log(x) - x*log(total) >= slope[j]*x - near(share[j]/c)*total
examples:
  - given: 0.001 <= x, y <= 1
    terms: x*(log(x) - log(x + y))
    gives: x*log(x) - x*log(x + y) >= 0.999999*x - (x + y)
  - given: 0.001 <= x, y <= 1
    terms: x*log(x) - y*log(x + y)
    gives: nothing
