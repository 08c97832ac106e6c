version: 1
name: least-product
family: signomial
meaning: A lower limit on a product is linear in the logarithms.
helps: batch_nc, batch0812_nc, prob03
symmetric: true
kinds: {x: variable, y: variable, least: constant}
match: x*y >= least
where: [x > 0, y > 0, least > 0]
using: log-of-product(x, y)
derive: log(x*y) == log(x) + log(y)
examples:
  - given: [n*T >= 6.4, "1 <= n, T <= 9"]
    gives: log(n*T) == log(n) + log(T)
  - given: [n*T >= 6.4, "-9 <= n, T <= 9"]
    gives: nothing
