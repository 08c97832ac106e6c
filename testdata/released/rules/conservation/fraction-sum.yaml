version: 1
name: fraction-sum
family: conservation
meaning: The fractions of a splitter that is never idle add up to 1.
kinds: {share: variable, inlet: variable, outlet: variable}
match:
  - inlet == sum(outlet[k])
  - for k: outlet[k] == share[k]*inlet
where: inlet != 0
derive: sum(share[k]) == 1
examples:
  - given: [a == s*f, b == t*f, a + b == f, 1 <= f <= 10]
    gives: s + t == 1
  - given: [a == s*f, b == t*f, a + b == f, 0 <= f <= 10]
    gives: nothing
