version: 1
name: pump-affinity
family: pump-station
meaning: A pump's head and power depend on one ratio of flow to speed, so it cannot beat its best efficiency.
helps: waterno2_02, waterno2_09
test: law
# Three terms that differ by the factor q/speed lie on a cone. The last may hold the pump's switch.
each: stream of stations
parts: {flow: q, switch: running}
kinds: {speed: continuous, ratio: parameter}
match:
  - has weight*q*speed
  - has weight*q^2
  - has weight*speed^2*on
where: [weight >= 0, speed >= 0, "exponent(speed, q) == 0", (on - 1)*(on - running) == 0]
using: square(q - ratio*speed)
tangents: weight*(q^2 - 2*ratio*q*speed + ratio^2*speed^2*on) >= 0 while q
examples:
  - given:
      - 0 <= y, z, p, q, v, w <= 1
      - 0 <= Q, r <= 9
      - Q == p + q
      - p <= y
      - q <= z
      - 9*v^2 + p*v - p^2 - r <= 20*(1 - y)
      - 9*v^2 + p*v - p^2 - r >= -20*(1 - y)
      - 8*w^2 - q^2 - r <= 20*(1 - z)
      - 8*w^2 - q^2 - r >= -20*(1 - z)
    integer: [y, z]
    terms: p*v^2 - p^2*v + p^3
    gives: p*(p - v)^2 >= 0
  - given: ["0 <= p, v <= 1"]
    terms: p*v^2 - p^2*v + p^3
    gives: nothing
