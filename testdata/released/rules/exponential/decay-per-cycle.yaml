version: 1
name: decay-per-cycle
family: exponential
meaning: The term y*exp(x/y) is convex in x and y together, so it lies above these tangent planes.
helps: csched1
kinds: {y: variable}
values:
  slope[j]: [0.02, 0.08, 0.2, 0.35, 0.55, 0.75, 1, 1.6, 2.7, 7]
let:
  height[j]: below(slope[j]*(1 - log(slope[j])))
match: has y*exp(x/y)
where: y > 0
using:
  for j: exp(x/y) >= slope[j]*x/y + height[j]
derive:
  for j: y*exp(x/y) >= slope[j]*x + height[j]*y
examples:
  - given: 1 <= n, t <= 20
    terms: n*exp(-0.1*t/n)
    gives: n*exp(-0.1*t/n) >= 0.999999*n - 0.1*t
  - given: -20 <= n, t <= 20
    terms: n*exp(-0.1*t/n)
    gives: nothing
