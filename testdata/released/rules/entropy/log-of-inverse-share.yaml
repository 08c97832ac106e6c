version: 1
name: log-of-inverse-share
family: entropy
meaning: The logarithm of a total over an amount is that of the total less that of the amount.
helps: procurement1mot
kinds: {x: variable, total: sum}
match: has x*log(total/x)
where: [x > 0, total > 0]
using:
  - log-of-product(total, 1/x)
  - log-of-power(x, -1)
derive: x*log(total/x) == x*log(total) - x*log(x)
examples:
  - given: 1 <= x <= 30
    terms: x*log((40 - x)/x)
    gives: x*log((40 - x)/x) == x*log(40 - x) - x*log(x)
  - given: -30 <= x <= 30
    terms: x*log((40 - x)/x)
    gives: nothing
