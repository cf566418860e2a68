\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01 EUR.
\ offer_free_tote: uses of offer "free-tote": any 1 (0 each) of "tote", if the basket meets its conditions, limit 1
\ fill_free_tote_1_tote: items of "tote" in place 1 of offer "free-tote"
\ offer_third_half_price: uses of offer "third-half-price": any 3 (the cheapest 1 at 50% off) of "pan", "lid", "tote"
\ fill_third_half_price_1_pan: full-price items of "pan" in place 1 of offer "third-half-price"
\ cheapest_third_half_price_1_pan: reduced items of "pan" in place 1 of offer "third-half-price"
\ fill_third_half_price_1_lid: full-price items of "lid" in place 1 of offer "third-half-price"
\ cheapest_third_half_price_1_lid: reduced items of "lid" in place 1 of offer "third-half-price"
\ fill_third_half_price_1_tote: full-price items of "tote" in place 1 of offer "third-half-price"
\ cheapest_third_half_price_1_tote: reduced items of "tote" in place 1 of offer "third-half-price"
\ reduced_third_half_price_1_1: the reduced items at this price level or a dearer one
\ reduced_third_half_price_1_2: the reduced items at this price level or a dearer one
\ single_stove: items of "stove" at the regular price
\ single_pan: items of "pan" at the regular price
\ single_lid: items of "lid" at the regular price
\ single_tote: items of "tote" at the regular price
\ single_gift_card: items of "gift card" at the regular price
\ single_washer: items of "washer" at the regular price
\ filler_washer: items of "washer" added to the basket
\ filler_fuel: items of "fuel" added to the basket
\ order_north: 1 if anything is bought from "north"
\ buy_north_2_lid: items of "lid" from listing 2 of "north"
\ buy_north_1_fuel: items of "fuel" from listing 1 of "north"
\ free_north: 1 if "north" charges no shipping
\ order_south: 1 if anything is bought from "south"
\ buy_south_1_fuel: items of "fuel" from listing 1 of "south"
\ buy_south_2_fuel: items of "fuel" from listing 2 of "south"
\ any_south_2_fuel: 1 if anything is bought from listing 2 of "south"
\ times_offer_free_tote_1: 1000 times the one before, which keeps each factor small
\ base_stove_owners: what the items in the scope of discount "stove-owners" cost
\ take_stove_owners: 1 if discount "stove-owners" is taken, else 0
\ due_stove_owners: its percentage of its base, rounded
\ off_stove_owners: what the discount takes off
\ base_five: what the items in the scope of discount "five" cost
\ take_five: 1 if discount "five" is taken, else 0
\ off_five: what the discount takes off
\ rule_parcels: seller[*] <= 1
\ rule_budget: spent[north] <= 40.00
Minimize
 cost: 0 offer_free_tote + 0 fill_free_tote_1_tote + 0 offer_third_half_price
   + 2450 fill_third_half_price_1_pan + 1225 cheapest_third_half_price_1_pan
   + 625 fill_third_half_price_1_lid + 312 cheapest_third_half_price_1_lid
   + 900 fill_third_half_price_1_tote + 450 cheapest_third_half_price_1_tote
   + 0 reduced_third_half_price_1_1 + 0 reduced_third_half_price_1_2 + 8000 single_stove
   + 2450 single_pan + 625 single_lid + 900 single_tote + 2500 single_gift_card
   + 100 single_washer + 0 filler_washer + 0 filler_fuel + 600 order_north + 600 buy_north_2_lid
   + 400 buy_north_1_fuel - 600 free_north + 500 order_south + 450 buy_south_1_fuel
   + 300 buy_south_2_fuel + 0 any_south_2_fuel + 0 times_offer_free_tote_1 + 0 base_stove_owners
   + 0 take_stove_owners + 0 due_stove_owners - off_stove_owners + 0 base_five + 0 take_five
   - off_five
Subject To
 product_stove: single_stove = 1
 product_pan: fill_third_half_price_1_pan + cheapest_third_half_price_1_pan + single_pan = 2
 product_lid: fill_third_half_price_1_lid + cheapest_third_half_price_1_lid + single_lid
   + buy_north_2_lid = 2
 product_tote: fill_free_tote_1_tote + fill_third_half_price_1_tote
   + cheapest_third_half_price_1_tote + single_tote = 1
 product_gift_card: single_gift_card = 1
 product_washer: single_washer - filler_washer = 0
 product_fuel: - filler_fuel + buy_north_1_fuel + buy_south_1_fuel + buy_south_2_fuel = 3
 place_free_tote_1: - offer_free_tote + fill_free_tote_1_tote = 0
 place_third_half_price_1: - 3 offer_third_half_price + fill_third_half_price_1_pan
   + cheapest_third_half_price_1_pan + fill_third_half_price_1_lid
   + cheapest_third_half_price_1_lid + fill_third_half_price_1_tote
   + cheapest_third_half_price_1_tote = 0
 sum_reduced_third_half_price_1_1: cheapest_third_half_price_1_pan
   - reduced_third_half_price_1_1 = 0
 level_third_half_price_1_1: fill_third_half_price_1_pan - 2 reduced_third_half_price_1_1 >= 0
 sum_reduced_third_half_price_1_2: cheapest_third_half_price_1_tote
   + reduced_third_half_price_1_1 - reduced_third_half_price_1_2 = 0
 level_third_half_price_1_2: fill_third_half_price_1_pan + fill_third_half_price_1_tote
   - 2 reduced_third_half_price_1_2 >= 0
 place_cheapest_third_half_price_1: - offer_third_half_price + cheapest_third_half_price_1_lid
   + reduced_third_half_price_1_2 = 0
 only_if_north_2_lid: - order_north + buy_north_2_lid <= 0
 only_if_north_1_fuel: - 4 order_north + buy_north_1_fuel <= 0
 order_only_if_north: - order_north + buy_north_2_lid + buy_north_1_fuel >= 0
 free_only_if_north: - order_north + free_north <= 0
 goods_north: 600 buy_north_2_lid + 400 buy_north_1_fuel - 1600 free_north >= 0
 only_if_south_1_fuel: - 2 order_south + buy_south_1_fuel <= 0
 any_only_if_south_2_fuel: - order_south + any_south_2_fuel <= 0
 min_south_2_fuel: buy_south_2_fuel - 4 any_south_2_fuel >= 0
 only_if_south_2_fuel: buy_south_2_fuel - 4 any_south_2_fuel <= 0
 only_if_south_fuel: - 4 order_south + buy_south_1_fuel + buy_south_2_fuel <= 0
 order_only_if_south: - order_south + buy_south_1_fuel + buy_south_2_fuel >= 0
 goods_south: - 1000 order_south + 450 buy_south_1_fuel + 300 buy_south_2_fuel >= 0
 is_times_offer_free_tote_1: 1000 offer_free_tote - times_offer_free_tote_1 = 0
 requires_free_tote_1: - 900 offer_free_tote + 100 filler_washer - 625 buy_north_2_lid
   - 16 times_offer_free_tote_1 >= -16650
 sum_base_stove_owners: 2450 fill_third_half_price_1_pan + 1225 cheapest_third_half_price_1_pan
   + 625 fill_third_half_price_1_lid + 312 cheapest_third_half_price_1_lid + 2450 single_pan
   + 625 single_lid - base_stove_owners = 0
 requires_stove_owners_1: - buy_north_2_lid - 4 take_stove_owners >= -4
 round_low_stove_owners: base_stove_owners - 10 due_stove_owners >= -5
 round_high_stove_owners: base_stove_owners - 10 due_stove_owners <= 4
 only_if_stove_owners: - 615 take_stove_owners + off_stove_owners <= 0
 at_most_due_stove_owners: - due_stove_owners + off_stove_owners <= 0
 at_least_due_stove_owners: - 615 take_stove_owners - due_stove_owners + off_stove_owners
   >= -615
 sum_base_five: 900 fill_third_half_price_1_tote + 450 cheapest_third_half_price_1_tote
   + 8000 single_stove + 900 single_tote + 100 single_washer - base_five = 0
 spend_five: base_five - 8200 take_five >= 0
 amount_five: - 500 take_five + off_five = 0
 rule_parcels: order_north + order_south <= 1
 rule_budget: 600 buy_north_2_lid + 400 buy_north_1_fuel <= 4000
Bounds
 0 <= offer_free_tote <= 1
 0 <= fill_free_tote_1_tote <= 1
 0 <= offer_third_half_price <= 1
 0 <= fill_third_half_price_1_pan <= 2
 0 <= cheapest_third_half_price_1_pan <= 1
 0 <= fill_third_half_price_1_lid <= 2
 0 <= cheapest_third_half_price_1_lid <= 1
 0 <= fill_third_half_price_1_tote <= 1
 0 <= cheapest_third_half_price_1_tote <= 1
 0 <= reduced_third_half_price_1_1 <= 0
 0 <= reduced_third_half_price_1_2 <= 1
 0 <= single_stove <= 1
 0 <= single_pan <= 2
 0 <= single_lid <= 2
 0 <= single_tote <= 1
 0 <= single_gift_card <= 1
 0 <= single_washer <= 5
 0 <= filler_washer <= 5
 0 <= filler_fuel <= 1
 0 <= order_north <= 1
 0 <= buy_north_2_lid <= 1
 0 <= buy_north_1_fuel <= 4
 0 <= free_north <= 1
 0 <= order_south <= 1
 0 <= buy_south_1_fuel <= 2
 0 <= buy_south_2_fuel <= 4
 0 <= any_south_2_fuel <= 1
 0 <= times_offer_free_tote_1 <= 1000
 0 <= base_stove_owners <= 6150
 0 <= take_stove_owners <= 1
 0 <= due_stove_owners <= 615
 0 <= off_stove_owners <= 615
 0 <= base_five <= 9400
 0 <= take_five <= 1
 0 <= off_five <= 500
Generals
 offer_free_tote fill_free_tote_1_tote offer_third_half_price fill_third_half_price_1_pan
   cheapest_third_half_price_1_pan fill_third_half_price_1_lid cheapest_third_half_price_1_lid
   fill_third_half_price_1_tote cheapest_third_half_price_1_tote reduced_third_half_price_1_1
   reduced_third_half_price_1_2 single_stove single_pan single_lid single_tote single_gift_card
   single_washer filler_washer filler_fuel order_north buy_north_2_lid buy_north_1_fuel
   free_north order_south buy_south_1_fuel buy_south_2_fuel any_south_2_fuel
   times_offer_free_tote_1 base_stove_owners take_stove_owners due_stove_owners off_stove_owners
   base_five take_five off_five
End
