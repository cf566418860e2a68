\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01 EUR.
\ offer_breakfast: uses of offer "breakfast": 1 x "coffee" + 1 x "croissant" for 300
\ offer_two_coffees: uses of offer "two-coffees": 2 x "coffee" for 500
\ offer_member_pair: uses of offer "member-pair": 2 x "croissant" for 380
\ single_coffee: items of "coffee" at the regular price
\ single_croissant: items of "croissant" at the regular price
\ used_breakfast: 1 if offer "breakfast" is used, else 0
\ used_two_coffees: 1 if offer "two-coffees" is used, else 0
\ bought_coffee: all items of "coffee" in the plan
\ holds_5_1: 1 only if alternative 1 of rule 5 holds
\ holds_5_2: 1 only if alternative 2 of rule 5 holds
\ rule_either_1: if used[breakfast] then not used[two-coffees]
\ rule_2: every offer[*] <= 2
\ rule_3: every offer[*] <= 2
\ rule_4: every offer[*] <= 2
\ rule_odd_1: single[coffee] != 1 or (items[breakfast][coffee] >= 1 and bought[coffee] >= 2)
\ rule_odd_2: single[coffee] != 1 or (items[breakfast][coffee] >= 1 and bought[coffee] >= 2)
\ rule_odd_3: single[coffee] != 1 or (items[breakfast][coffee] >= 1 and bought[coffee] >= 2)
Minimize
 cost: 300 offer_breakfast + 500 offer_two_coffees + 380 offer_member_pair + 300 single_coffee
   + 200 single_croissant + 0 used_breakfast + 0 used_two_coffees + 0 bought_coffee
   + 0 holds_5_1 + 0 holds_5_2
Subject To
 product_coffee: offer_breakfast + 2 offer_two_coffees + single_coffee = 4
 product_croissant: offer_breakfast + 2 offer_member_pair + single_croissant = 2
 used_only_if_breakfast: offer_breakfast - used_breakfast >= 0
 used_if_breakfast: offer_breakfast - 2 used_breakfast <= 0
 used_only_if_two_coffees: offer_two_coffees - used_two_coffees >= 0
 used_if_two_coffees: offer_two_coffees - 2 used_two_coffees <= 0
 sum_bought_coffee: - bought_coffee = -4
 rule_either_1: - used_breakfast - used_two_coffees >= -1
 rule_2: offer_member_pair <= 2
 rule_3: offer_two_coffees <= 2
 rule_4: offer_breakfast <= 2
 rule_odd_1: - single_coffee + 2 holds_5_1 <= 0
 rule_odd_2: single_coffee + 4 holds_5_2 <= 4
 rule_odd_3: offer_breakfast + holds_5_1 + holds_5_2 >= 1
Bounds
 0 <= offer_breakfast <= 2
 0 <= offer_two_coffees <= 2
 0 <= offer_member_pair <= 1
 0 <= single_coffee <= 4
 0 <= single_croissant <= 2
 0 <= used_breakfast <= 1
 0 <= used_two_coffees <= 1
 0 <= bought_coffee <= 4
 0 <= holds_5_1 <= 1
 0 <= holds_5_2 <= 1
Generals
 offer_breakfast offer_two_coffees offer_member_pair single_coffee single_croissant
   used_breakfast used_two_coffees bought_coffee holds_5_1 holds_5_2
End
