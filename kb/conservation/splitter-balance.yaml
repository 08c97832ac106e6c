version: 1
name: splitter-balance
family: conservation
meaning: A linear balance still holds when each term is multiplied by one quantity, as when a splitter's outlets add up to its inlet.
helps: Examples 1 and 5, watertreatnd_flow
kinds: {share: variable, inlet: atom}
match:
  - sum(share[k]) == 1
  - for k: outlet[k] == share[k]*inlet
derive: sum(outlet[k]) == inlet
examples:
  - given: [a == s*f, b == t*f, s + t == 1]
    gives: a + b == f
  - given: [2*a == 2*s*f, b/f == t, c == g*u, 3*g == 3*f, u == 1 - s - t, 1 <= f <= 9]
    gives: a + b + c == g
  - given: [a == s*f, b == t*f, c == u*f, s + t == part, part + u == 1]
    gives: a + b + c == f
  - given: [a == s*f, b == t*f, s + t <= 1]
    gives: nothing
  - given: [a == s*f, b == t*g, s + t == 1]
    gives: nothing
