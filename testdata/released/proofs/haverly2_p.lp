\ grcfind: objective obj ""
\ grcfind: row grc1_lo "grc1"
\ grcfind: row grc1_up "grc1"
\ grcfind: row grc2_lo "grc2"
\ grcfind: row grc2_up "grc2"
\ grcfind: row grc3_lo "grc3"
\ grcfind: row grc3_up "grc3"
\ grcfind: row grc4_lo "grc4"
\ grcfind: row grc4_up "grc4"
\ grcfind: row grc5_lo "grc5"
\ grcfind: row grc5_up "grc5"
\ grcfind: row grc6_lo "grc6"
\ grcfind: row grc6_up "grc6"
\ grcfind: row grc7_lo "grc7"
\ grcfind: row grc7_up "grc7"
\ grcfind: row grc8_lo "grc8"
\ grcfind: row grc8_up "grc8"
Minimize
 obj: + 6 f_c1_o1 + 16 f_c2_o1 + 10 f_c3_o1 - 9 f_o1_p1 - 15 f_o1_p2 + 1 f_c3_p1 - 5 f_c3_p2
Subject To
 balance_o1: + 1 f_c1_o1 + 1 f_c2_o1 + 1 f_c3_o1 - 1 f_o1_p1 - 1 f_o1_p2 = 0
 size_o1: + 1 f_o1_p1 + 1 f_o1_p2 <= 800
 quality_o1_q1: + 3 f_c1_o1 + 1 f_c2_o1 + 2 f_c3_o1 + [ - 1 f_o1_p1 * p_o1_q1
    - 1 f_o1_p2 * p_o1_q1 ] = 0
 supply_c1: + 1 f_c1_o1 <= 800
 supply_c2: + 1 f_c2_o1 <= 800
 supply_c3: + 1 f_c3_o1 + 1 f_c3_p1 + 1 f_c3_p2 <= 800
 demand_p1: + 1 f_o1_p1 + 1 f_c3_p1 <= 600
 upper_p1_q1: - 2.5 f_o1_p1 - 0.5 f_c3_p1 + [ + 1 f_o1_p1 * p_o1_q1 ] <= 0
 demand_p2: + 1 f_o1_p2 + 1 f_c3_p2 <= 200
 upper_p2_q1: - 1.5 f_o1_p2 + 0.5 f_c3_p2 + [ + 1 f_o1_p2 * p_o1_q1 ] <= 0
 grc1_lo: + 1 share_f_c1_o1 + 1 share_f_c2_o1 + 1 share_f_c3_o1 >= 0.999999
 grc1_up: + 1 share_f_c1_o1 + 1 share_f_c2_o1 + 1 share_f_c3_o1 <= 1.000001
 grc2_lo: - 1 f_c1_o1 + [ + 1 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c1_o1 ] >= -1e-06
 grc2_up: - 1 f_c1_o1 + [ + 1 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c1_o1 ] <= 1e-06
 grc3_lo: - 1 f_c2_o1 + [ + 1 f_o1_p1 * share_f_c2_o1 + 1 f_o1_p2 * share_f_c2_o1 ] >= -1e-06
 grc3_up: - 1 f_c2_o1 + [ + 1 f_o1_p1 * share_f_c2_o1 + 1 f_o1_p2 * share_f_c2_o1 ] <= 1e-06
 grc4_lo: - 1 f_c3_o1 + [ + 1 f_o1_p1 * share_f_c3_o1 + 1 f_o1_p2 * share_f_c3_o1 ] >= -1e-06
 grc4_up: - 1 f_c3_o1 + [ + 1 f_o1_p1 * share_f_c3_o1 + 1 f_o1_p2 * share_f_c3_o1 ] <= 1e-06
 grc5_lo: - 1 f_o1_p1 + [ + 1 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p1 * share_f_c2_o1
    + 1 f_o1_p1 * share_f_c3_o1 ] >= -1e-06
 grc5_up: - 1 f_o1_p1 + [ + 1 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p1 * share_f_c2_o1
    + 1 f_o1_p1 * share_f_c3_o1 ] <= 1e-06
 grc6_lo: + [ - 1 f_o1_p1 * p_o1_q1 + 3 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p1 * share_f_c2_o1
    + 2 f_o1_p1 * share_f_c3_o1 ] >= -1e-06
 grc6_up: + [ - 1 f_o1_p1 * p_o1_q1 + 3 f_o1_p1 * share_f_c1_o1 + 1 f_o1_p1 * share_f_c2_o1
    + 2 f_o1_p1 * share_f_c3_o1 ] <= 1e-06
 grc7_lo: - 1 f_o1_p2 + [ + 1 f_o1_p2 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c2_o1
    + 1 f_o1_p2 * share_f_c3_o1 ] >= -1e-06
 grc7_up: - 1 f_o1_p2 + [ + 1 f_o1_p2 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c2_o1
    + 1 f_o1_p2 * share_f_c3_o1 ] <= 1e-06
 grc8_lo: + [ - 1 f_o1_p2 * p_o1_q1 + 3 f_o1_p2 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c2_o1
    + 2 f_o1_p2 * share_f_c3_o1 ] >= -1e-06
 grc8_up: + [ - 1 f_o1_p2 * p_o1_q1 + 3 f_o1_p2 * share_f_c1_o1 + 1 f_o1_p2 * share_f_c2_o1
    + 2 f_o1_p2 * share_f_c3_o1 ] <= 1e-06
Bounds
 0 <= f_c1_o1 <= 800
 0 <= f_c2_o1 <= 800
 0 <= f_c3_o1 <= 800
 0 <= f_o1_p1 <= 600
 0 <= f_o1_p2 <= 200
 0 <= f_c3_p1 <= 600
 0 <= f_c3_p2 <= 200
 1 <= p_o1_q1 <= 3
 0 <= share_f_c1_o1 <= 1
 0 <= share_f_c2_o1 <= 1
 0 <= share_f_c3_o1 <= 1
End
