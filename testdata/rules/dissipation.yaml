version: 1
name: dissipation
family: my-pipes
meaning: The pipes dissipate what the supplies put in, and a cheap pipe dissipates much.
kinds: {q: variable, d: variable, hi: linear, hj: linear, r: constant}
match:
  - hi - hj == r*q*abs(q)/d^5
  - has d^1.25
where: [r > 0, d > 0]
define:
  - power = q*(hi - hj)
  - cost = d^1.25
  - duty = abs(q)^0.6
show:
  - power == r*q^2*abs(q)/d^5
  - power >= 0
  - cost >= 0
  - duty >= 0
derive: power == q*hi - q*hj
tangents: power^0.2*cost^0.8 >= below(r^0.2)*duty by am-gm
eliminate: [q*hi, q*hj]
multiply: [hi, hj]
examples:
  - given:
      - 0.1 <= d, e, g <= 2
      - top - h == p*abs(p)/d^5
      - top - k == q*abs(q)/e^5
      - h - k == r*abs(r)/g^5
      - p + q == s
      - p - r == 1
      - q + r == 2
    terms: [d^1.25, e^1.25, g^1.25]
    gives: power + power_2 + power_3 + h + 2*k == s*top
  - given: [0.1 <= d <= 2, top - h == p^2/d^5]
    terms: d^1.25
    gives: nothing
