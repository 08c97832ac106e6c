version: 1
name: share-of-sum
family: ratio
meaning: A part of a sum of nonnegative parts is at most the whole.
helps: hs62, ex6_2_12
kinds: {x: variable, rest: sum, c: constant}
match: has x/(c*x + rest)
where: [x >= 0, c > 0, rest >= 0, c*x + rest > 0]
derive: c*x/(c*x + rest) <= 1
examples:
  - given: 0.01 <= x, y <= 1
    terms: x/(2*x + y)
    gives: 2*x/(2*x + y) <= 1
  - given: [2 <= x <= 3, -1 <= y <= 1]
    terms: x/(x + y)
    gives: nothing
