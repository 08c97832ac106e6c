version: 1
name: same-term
family: identity
meaning: Two terms are equal because the linear equalities make their factors or arguments equal.
helps: 4stufen
match:
  - has one = term
  - has other = term
derive: one == other
examples:
  - given: a + b == 0
    terms: [sin(a), 2*sin(b)]
    gives: sin(a) + sin(b) == 0
  - given: total == x + y
    terms: [log(total), log(x + y)]
    gives: log(total) == log(x + y)
  - given: a + b == 0
    terms: [exp(a), exp(b)]
    gives: nothing
