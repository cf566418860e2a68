* shopilp: the lowest price for exactly this basket.
* offer_1: uses of offer "1": 3 x "7" for 5
* offer_2: uses of offer "2": 1 x "7" + 2 x "8" for 10
* single_7: items of "7" at the regular price
* single_8: items of "8" at the regular price
NAME shopilp FREE
ROWS
 N cost
 E product_7
 E product_8
COLUMNS
    MARKER 'MARKER' 'INTORG'
    offer_1 cost 5
    offer_1 product_7 3
    offer_2 cost 10
    offer_2 product_7 1
    offer_2 product_8 2
    single_7 cost 2
    single_7 product_7 1
    single_8 cost 5
    single_8 product_8 1
    MARKER 'MARKER' 'INTEND'
RHS
    RHS product_7 3
    RHS product_8 2
BOUNDS
 UP BOUND offer_1 1
 UP BOUND offer_2 1
 UP BOUND single_7 3
 UP BOUND single_8 2
ENDATA
