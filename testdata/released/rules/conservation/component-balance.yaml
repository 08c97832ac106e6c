version: 1
name: component-balance
family: conservation
meaning: Flows that balance, and share one concentration or temperature, also balance in what they carry.
helps: Examples 6 and 7, ex8_3_13
kinds: {flow: linear, level: continuous}
match:
  - sum(flow[k]) == 0
  - for k: has flow[k]*level
derive: sum(flow[k]*level) == 0
examples:
  - given: [F == a + b, out == 0.1*in]
    terms: [F*in, a*out, b*out]
    gives: 0.1*F*in == a*out + b*out
  - given: a + b == 40
    terms: [a*T, b*T]
    gives: a*T + b*T == 40*T
  - given: F == a + b
    terms: [F*c, a*c, b*d]
    gives: nothing
