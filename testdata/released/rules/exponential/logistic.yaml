version: 1
name: logistic
family: exponential
meaning: The logistic function is a hyperbolic tangent, so it lies between two lines that run parallel to its chord.
helps: ann_compressor_exp
let:
  t: a/2
  curve: 1 - 2/(exp(a) + 1)
  slope: near((upper(tanh(t)) - lower(tanh(t)))/(upper(t) - lower(t)))
  bottom: slope*t + below(tanh(t) - slope*t)
  top: slope*t + above(tanh(t) - slope*t)
match: has 1/(exp(a) + 1)
using:
  - tanh(t)
  - tanh(t) >= bottom
  - tanh(t) <= top
show: curve == tanh(t)
derive: [curve >= bottom, curve <= top]
examples:
  - given: [y == 1 - 2/(exp(2*x) + 1), 0 <= x <= 20]
    gives: x + 40/(exp(2*x) + 1) >= 2.684666
  - given: [y == 1 - 2/(exp(2*x) - 1), 1 <= x <= 20]
    gives: nothing
