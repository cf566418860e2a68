\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01.
\ order_acme: 1 if anything is bought from "acme"
\ buy_acme_1_bearing: items of "bearing" from listing 1 of "acme"
\ buy_acme_2_belt: items of "belt" from listing 2 of "acme"
\ buy_acme_3_motor: items of "motor" from listing 3 of "acme"
\ order_baltic: 1 if anything is bought from "baltic"
\ buy_baltic_1_bearing: items of "bearing" from listing 1 of "baltic"
\ buy_baltic_2_belt: items of "belt" from listing 2 of "baltic"
\ buy_baltic_3_motor: items of "motor" from listing 3 of "baltic"
\ order_corvo: 1 if anything is bought from "corvo"
\ buy_corvo_1_bearing: items of "bearing" from listing 1 of "corvo"
\ buy_corvo_2_motor: items of "motor" from listing 2 of "corvo"
\ order_delta: 1 if anything is bought from "delta"
\ buy_delta_1_belt: items of "belt" from listing 1 of "delta"
\ buy_delta_2_motor: items of "motor" from listing 2 of "delta"
\ counted_1_1: 1 if condition 1 of function 1 is counted
\ counted_1_2: 1 if condition 2 of function 1 is counted
\ counted_1_3: 1 if condition 3 of function 1 is counted
\ rule_rated_baltic_1: not seller[s] for seller s where s.rating < 4.5
\ rule_in_time_corvo_2_motor: supplied[l] = 0 for listing l where l.lead_days > 10
\ rule_share_acme: spent[s] <= 60% spent[*] for seller s
\ rule_share_baltic: spent[s] <= 60% spent[*] for seller s
\ rule_share_corvo: spent[s] <= 60% spent[*] for seller s
\ rule_share_delta: spent[s] <= 60% spent[*] for seller s
\ rule_backup_bearing: count(supplied[s][p] >= 25% p.wanted for seller s) >= 2 for product p where p.critical
Minimize
 cost: 1200 order_acme + 410 buy_acme_1_bearing + 950 buy_acme_2_belt + 6100 buy_acme_3_motor
   + 1500 order_baltic + 320 buy_baltic_1_bearing + 700 buy_baltic_2_belt
   + 5200 buy_baltic_3_motor + 900 order_corvo + 440 buy_corvo_1_bearing
   + 5800 buy_corvo_2_motor + 1000 order_delta + 880 buy_delta_1_belt + 6400 buy_delta_2_motor
   + 0 counted_1_1 + 0 counted_1_2 + 0 counted_1_3
Subject To
 product_bearing: buy_acme_1_bearing + buy_baltic_1_bearing + buy_corvo_1_bearing = 8
 product_belt: buy_acme_2_belt + buy_baltic_2_belt + buy_delta_1_belt = 4
 product_motor: buy_acme_3_motor + buy_baltic_3_motor + buy_corvo_2_motor + buy_delta_2_motor
   = 2
 only_if_acme_1_bearing: - 8 order_acme + buy_acme_1_bearing <= 0
 only_if_acme_2_belt: - 4 order_acme + buy_acme_2_belt <= 0
 only_if_acme_3_motor: - 2 order_acme + buy_acme_3_motor <= 0
 only_if_baltic_1_bearing: - 8 order_baltic + buy_baltic_1_bearing <= 0
 only_if_baltic_2_belt: - 4 order_baltic + buy_baltic_2_belt <= 0
 only_if_baltic_3_motor: - 2 order_baltic + buy_baltic_3_motor <= 0
 order_only_if_baltic: - order_baltic + buy_baltic_1_bearing + buy_baltic_2_belt
   + buy_baltic_3_motor >= 0
 only_if_corvo_1_bearing: - 8 order_corvo + buy_corvo_1_bearing <= 0
 only_if_corvo_2_motor: - 2 order_corvo + buy_corvo_2_motor <= 0
 only_if_delta_1_belt: - 4 order_delta + buy_delta_1_belt <= 0
 only_if_delta_2_motor: - 2 order_delta + buy_delta_2_motor <= 0
 function_1_1: - buy_acme_1_bearing + 2 counted_1_1 <= 0
 function_1_2: - buy_baltic_1_bearing + 2 counted_1_2 <= 0
 function_1_3: - buy_corvo_1_bearing + 2 counted_1_3 <= 0
 rule_rated_baltic_1: order_baltic <= 0
 rule_in_time_corvo_2_motor: buy_corvo_2_motor = 0
 rule_share_acme: 820 buy_acme_1_bearing + 1900 buy_acme_2_belt + 12200 buy_acme_3_motor
   - 960 buy_baltic_1_bearing - 2100 buy_baltic_2_belt - 15600 buy_baltic_3_motor
   - 1320 buy_corvo_1_bearing - 17400 buy_corvo_2_motor - 2640 buy_delta_1_belt
   - 19200 buy_delta_2_motor <= 0
 rule_share_baltic: - 1230 buy_acme_1_bearing - 2850 buy_acme_2_belt - 18300 buy_acme_3_motor
   + 640 buy_baltic_1_bearing + 1400 buy_baltic_2_belt + 10400 buy_baltic_3_motor
   - 1320 buy_corvo_1_bearing - 17400 buy_corvo_2_motor - 2640 buy_delta_1_belt
   - 19200 buy_delta_2_motor <= 0
 rule_share_corvo: - 1230 buy_acme_1_bearing - 2850 buy_acme_2_belt - 18300 buy_acme_3_motor
   - 960 buy_baltic_1_bearing - 2100 buy_baltic_2_belt - 15600 buy_baltic_3_motor
   + 880 buy_corvo_1_bearing + 11600 buy_corvo_2_motor - 2640 buy_delta_1_belt
   - 19200 buy_delta_2_motor <= 0
 rule_share_delta: - 1230 buy_acme_1_bearing - 2850 buy_acme_2_belt - 18300 buy_acme_3_motor
   - 960 buy_baltic_1_bearing - 2100 buy_baltic_2_belt - 15600 buy_baltic_3_motor
   - 1320 buy_corvo_1_bearing - 17400 buy_corvo_2_motor + 1760 buy_delta_1_belt
   + 12800 buy_delta_2_motor <= 0
 rule_backup_bearing: counted_1_1 + counted_1_2 + counted_1_3 >= 2
Bounds
 0 <= order_acme <= 1
 0 <= buy_acme_1_bearing <= 8
 0 <= buy_acme_2_belt <= 4
 0 <= buy_acme_3_motor <= 2
 0 <= order_baltic <= 1
 0 <= buy_baltic_1_bearing <= 8
 0 <= buy_baltic_2_belt <= 4
 0 <= buy_baltic_3_motor <= 2
 0 <= order_corvo <= 1
 0 <= buy_corvo_1_bearing <= 8
 0 <= buy_corvo_2_motor <= 2
 0 <= order_delta <= 1
 0 <= buy_delta_1_belt <= 4
 0 <= buy_delta_2_motor <= 2
 0 <= counted_1_1 <= 1
 0 <= counted_1_2 <= 1
 0 <= counted_1_3 <= 1
Generals
 order_acme buy_acme_1_bearing buy_acme_2_belt buy_acme_3_motor order_baltic
   buy_baltic_1_bearing buy_baltic_2_belt buy_baltic_3_motor order_corvo buy_corvo_1_bearing
   buy_corvo_2_motor order_delta buy_delta_1_belt buy_delta_2_motor counted_1_1 counted_1_2
   counted_1_3
End
