version: 1
name: total-entropy
family: entropy
meaning: Amounts that each multiply the logarithm of their total add up to one convex term.
helps: ex6_2_5
kinds: {x: variable}
let:
  whole: sum(x[k])
match:
  - has log(whole)
  - for k: has x[k]*log(whole)
where: [whole > 0, whole >= lower(whole)]
define: total = whole
using: log(whole) == log(total)
show: total >= lower(whole)
derive: whole*log(whole) == total*log(total)
examples:
  - given: 0.001 <= x, y <= 1
    terms: (3*x + y)*log(x + 2*y)
    gives:
      - total == x + 2*y
      - (x + 2*y)*log(x + 2*y) == total*log(total)
  - given: 0.001 <= x, y <= 1
    terms: x*log(x + 2*y)
    gives: nothing
