version: 1
name: pipe-cost
family: pipe-network
meaning: A pipe that carries a flow must either be wide, and so dear, or lose much of the potential.
helps: water, waterx, gasnet
test: law
# The loss falls with the size, and the price rises. In this geometric mean of the two, the size cancels.
each: arc of pipes
parts: {flow: q, state: power, loss: loss, size: size, cost: price}
let:
  p: -exponent(loss, size)/exponent(price, size)
  a: 1/(1 + p)
define:
  - cost = price
  - duty = raised(loss*price^p, a)
show: power >= loss while q
tangents: power^a*cost^(1 - a) >= duty by best am-gm
examples:
  - given:
      - 0.1 <= d, e <= 2
      - 0 <= p, q, h, k <= 30
      - 30 - h == p^2/d^5
      - h - k == q^2/e^5
      - p - q == 1
    terms: d^1.25 + e^1.25
    gives: power_p^0.2*cost_d^0.8 >= 0.99999*duty_p
  - given:
      - 0.1 <= d, e <= 2
      - 0 <= p, q, h, k <= 30
      - 30 - h == p^2/d^5
      - h - k == q^2/e^5
      - p - q == 1
    gives: nothing
