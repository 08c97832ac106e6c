version: 1
name: log-of-share
family: entropy
meaning: The logarithm of a share is that of the amount less that of the total.
helps: chem, ex6_2_12, ex6_2_13
kinds: {x: variable}
match: has x*log(x/total)
where: [x > 0, total > 0]
using:
  - log-of-product(x, 1/total)
  - log-of-power(total, -1)
derive: x*log(x/total) == x*log(x) - x*log(total)
examples:
  - given: 0.001 <= x, n <= 1
    terms: x*log(x/n)
    gives: x*log(x/n) == x*log(x) - x*log(n)
  - given: -1 <= x, n <= 1
    terms: x*log(x/n)
    gives: nothing
