\ shopilp: the lowest price for exactly this basket.
\ offer_1: uses of offer "1": 3 x "7" for 5
\ offer_2: uses of offer "2": 1 x "7" + 2 x "8" for 10
\ single_7: items of "7" at the regular price
\ single_8: items of "8" at the regular price
Minimize
 cost: 5 offer_1 + 10 offer_2 + 2 single_7 + 5 single_8
Subject To
 product_7: 3 offer_1 + offer_2 + single_7 = 3
 product_8: 2 offer_2 + single_8 = 2
Bounds
 0 <= offer_1 <= 1
 0 <= offer_2 <= 1
 0 <= single_7 <= 3
 0 <= single_8 <= 2
Generals
 offer_1 offer_2 single_7 single_8
End
