\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01.
\ filler_washer: items of "washer" added to the basket
\ filler_bolt: items of "bolt" added to the basket
\ order_north: 1 if anything is bought from "north"
\ tier_north_1: 1 if the parcel from "north" is in its tier 1 of shipping
\ buy_north_1_washer_1: items of "washer" from listing 1 of "north"
\ buy_north_3_bolt_1: items of "bolt" from listing 3 of "north"
\ tier_north_2: 1 if the parcel from "north" is in its tier 2 of shipping
\ buy_north_1_washer_2: items of "washer" from listing 1 of "north"
\ buy_north_2_washer_2: items of "washer" from listing 2 of "north"
\ any_north_2_washer_2: 1 if anything is bought from listing 2 of "north"
\ buy_north_3_bolt_2: items of "bolt" from listing 3 of "north"
\ tier_north_3: 1 if the parcel from "north" is in its tier 3 of shipping
\ buy_north_1_washer_3: items of "washer" from listing 1 of "north"
\ buy_north_2_washer_3: items of "washer" from listing 2 of "north"
\ any_north_2_washer_3: 1 if anything is bought from listing 2 of "north"
\ buy_north_3_bolt_3: items of "bolt" from listing 3 of "north"
\ tier_north_4: 1 if the parcel from "north" is in its tier 4 of shipping
\ buy_north_1_washer_4: items of "washer" from listing 1 of "north"
\ buy_north_2_washer_4: items of "washer" from listing 2 of "north"
\ any_north_2_washer_4: 1 if anything is bought from listing 2 of "north"
\ buy_north_3_bolt_4: items of "bolt" from listing 3 of "north"
\ order_south: 1 if anything is bought from "south"
\ tier_south_1: 1 if the parcel from "south" is in its tier 1 of shipping
\ buy_south_1_bolt_1: packs of 5 items of "bolt" from listing 1 of "south"
\ tier_south_2: 1 if the parcel from "south" is in its tier 2 of shipping
\ buy_south_1_bolt_2: packs of 5 items of "bolt" from listing 1 of "south"
Minimize
 cost: 0 filler_washer + 0 filler_bolt + 0 order_north + 115 tier_north_1
   + 20 buy_north_1_washer_1 + 45 buy_north_3_bolt_1 + 350 tier_north_2
   + 20 buy_north_1_washer_2 + 12 buy_north_2_washer_2 + 0 any_north_2_washer_2
   + 45 buy_north_3_bolt_2 + 210 tier_north_3 + 20 buy_north_1_washer_3
   + 12 buy_north_2_washer_3 + 0 any_north_2_washer_3 + 45 buy_north_3_bolt_3 + 350 tier_north_4
   + 20 buy_north_1_washer_4 + 12 buy_north_2_washer_4 + 0 any_north_2_washer_4
   + 45 buy_north_3_bolt_4 + 0 order_south + 200 tier_south_1 + 250 buy_south_1_bolt_1
   + 75 tier_south_2 + 250 buy_south_1_bolt_2
Subject To
 product_washer: - filler_washer + buy_north_1_washer_1 + buy_north_1_washer_2
   + buy_north_2_washer_2 + buy_north_1_washer_3 + buy_north_2_washer_3 + buy_north_1_washer_4
   + buy_north_2_washer_4 = 18
 product_bolt: - filler_bolt + buy_north_3_bolt_1 + buy_north_3_bolt_2 + buy_north_3_bolt_3
   + buy_north_3_bolt_4 + 5 buy_south_1_bolt_1 + 5 buy_south_1_bolt_2 = 4
 only_if_north_1_washer_1: - 9 tier_north_1 + buy_north_1_washer_1 <= 0
 only_if_north_3_bolt_1: - 3 tier_north_1 + buy_north_3_bolt_1 <= 0
 items_max_north_1: - 9 tier_north_1 + buy_north_1_washer_1 + buy_north_3_bolt_1 <= 0
 only_if_north_1_washer_2: - 23 tier_north_2 + buy_north_1_washer_2 <= 0
 any_only_if_north_2_washer_2: - tier_north_2 + any_north_2_washer_2 <= 0
 min_north_2_washer_2: buy_north_2_washer_2 - 20 any_north_2_washer_2 >= 0
 only_if_north_2_washer_2: buy_north_2_washer_2 - 23 any_north_2_washer_2 <= 0
 only_if_north_washer_2: - 23 tier_north_2 + buy_north_1_washer_2 + buy_north_2_washer_2 <= 0
 only_if_north_3_bolt_2: - 9 tier_north_2 + buy_north_3_bolt_2 <= 0
 lot_buy_north_1_washer_2: buy_north_1_washer_2 + buy_north_2_washer_2 <= 25
 weight_north_2: - 100 tier_north_2 + buy_north_1_washer_2 + buy_north_2_washer_2
   + 30 buy_north_3_bolt_2 >= 0
 only_if_north_1_washer_3: - 23 tier_north_3 + buy_north_1_washer_3 <= 0
 any_only_if_north_2_washer_3: - tier_north_3 + any_north_2_washer_3 <= 0
 min_north_2_washer_3: buy_north_2_washer_3 - 20 any_north_2_washer_3 >= 0
 only_if_north_2_washer_3: buy_north_2_washer_3 - 23 any_north_2_washer_3 <= 0
 only_if_north_washer_3: - 23 tier_north_3 + buy_north_1_washer_3 + buy_north_2_washer_3 <= 0
 only_if_north_3_bolt_3: - 3 tier_north_3 + buy_north_3_bolt_3 <= 0
 lot_buy_north_1_washer_3: buy_north_1_washer_3 + buy_north_2_washer_3 <= 25
 items_north_3: - 10 tier_north_3 + buy_north_1_washer_3 + buy_north_2_washer_3
   + buy_north_3_bolt_3 >= 0
 weight_max_north_3: - 99 tier_north_3 + buy_north_1_washer_3 + buy_north_2_washer_3
   + 30 buy_north_3_bolt_3 <= 0
 only_if_north_1_washer_4: - 23 tier_north_4 + buy_north_1_washer_4 <= 0
 any_only_if_north_2_washer_4: - tier_north_4 + any_north_2_washer_4 <= 0
 min_north_2_washer_4: buy_north_2_washer_4 - 20 any_north_2_washer_4 >= 0
 only_if_north_2_washer_4: buy_north_2_washer_4 - 23 any_north_2_washer_4 <= 0
 only_if_north_washer_4: - 23 tier_north_4 + buy_north_1_washer_4 + buy_north_2_washer_4 <= 0
 only_if_north_3_bolt_4: - 9 tier_north_4 + buy_north_3_bolt_4 <= 0
 lot_buy_north_1_washer_4: buy_north_1_washer_4 + buy_north_2_washer_4 <= 25
 items_north_4: - 10 tier_north_4 + buy_north_1_washer_4 + buy_north_2_washer_4
   + buy_north_3_bolt_4 >= 0
 weight_north_4: - 100 tier_north_4 + buy_north_1_washer_4 + buy_north_2_washer_4
   + 30 buy_north_3_bolt_4 >= 0
 one_tier_north: - order_north + tier_north_1 + tier_north_2 + tier_north_3 + tier_north_4 = 0
 only_if_south_1_bolt_1: - tier_south_1 + buy_south_1_bolt_1 <= 0
 only_if_south_1_bolt_2: - tier_south_2 + buy_south_1_bolt_2 <= 0
 goods_south_2: - 250 tier_south_2 + 250 buy_south_1_bolt_2 >= 0
 one_tier_south: - order_south + tier_south_1 + tier_south_2 = 0
Bounds
 0 <= filler_washer <= 5
 0 <= filler_bolt <= 5
 0 <= order_north <= 1
 0 <= tier_north_1 <= 1
 0 <= buy_north_1_washer_1 <= 9
 0 <= buy_north_3_bolt_1 <= 3
 0 <= tier_north_2 <= 1
 0 <= buy_north_1_washer_2 <= 23
 0 <= buy_north_2_washer_2 <= 23
 0 <= any_north_2_washer_2 <= 1
 0 <= buy_north_3_bolt_2 <= 9
 0 <= tier_north_3 <= 1
 0 <= buy_north_1_washer_3 <= 23
 0 <= buy_north_2_washer_3 <= 23
 0 <= any_north_2_washer_3 <= 1
 0 <= buy_north_3_bolt_3 <= 3
 0 <= tier_north_4 <= 1
 0 <= buy_north_1_washer_4 <= 23
 0 <= buy_north_2_washer_4 <= 23
 0 <= any_north_2_washer_4 <= 1
 0 <= buy_north_3_bolt_4 <= 9
 0 <= order_south <= 1
 0 <= tier_south_1 <= 1
 0 <= buy_south_1_bolt_1 <= 1
 0 <= tier_south_2 <= 1
 0 <= buy_south_1_bolt_2 <= 1
Generals
 filler_washer filler_bolt order_north tier_north_1 buy_north_1_washer_1 buy_north_3_bolt_1
   tier_north_2 buy_north_1_washer_2 buy_north_2_washer_2 any_north_2_washer_2
   buy_north_3_bolt_2 tier_north_3 buy_north_1_washer_3 buy_north_2_washer_3
   any_north_2_washer_3 buy_north_3_bolt_3 tier_north_4 buy_north_1_washer_4
   buy_north_2_washer_4 any_north_2_washer_4 buy_north_3_bolt_4 order_south tier_south_1
   buy_south_1_bolt_1 tier_south_2 buy_south_1_bolt_2
End
