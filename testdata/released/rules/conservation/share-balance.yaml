version: 1
name: share-balance
family: conservation
meaning: Fractions that add up to 1 divide a flow completely.
helps: Example 4
kinds: {share: continuous, flow: continuous, c: constant}
match:
  - sum(c[k]*share[k]) == 1
  - for k: has share[k]*flow
where:
  - for k: c[k] > 0
  - for k: share[k] >= 0
  - for k: share[k] <= 1
derive: sum(c[k]*share[k]*flow) == flow
examples:
  - given: [x + y == 1, "0 <= x, y <= 1"]
    terms: [F*x, F*y]
    gives: F*x + F*y == F
  - given: [x + y <= 1, "0 <= x, y <= 1"]
    terms: [F*x, F*y]
    gives: nothing
