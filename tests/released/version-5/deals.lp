\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01.
\ serve_Grey_Owl_Barn_Owl_Barn_Owl: items of "Barn Owl" for the want "Grey Owl|Barn Owl"
\ serve_Grey_Owl_Barn_Owl_Grey_Owl: items of "Grey Owl" for the want "Grey Owl|Barn Owl"
\ offer_three_owls: uses of offer "three-owls": 3 x "Grey Owl" for 600 from "north", limit 2
\ order_north: 1 if anything is bought from "north"
\ buy_north_1_Barn_Owl: items of "Barn Owl" from listing 1 of "north"
\ buy_north_2_Winter_Fox: items of "Winter Fox" from listing 2 of "north"
\ free_north: 1 if "north" charges no shipping
\ goods_north: what the goods from "north" cost
\ take_north_10: 1 if discount "north-10" is taken, else 0
\ due_north_10: its percentage of the running total, rounded
\ off_north_10: what the discount takes off
\ order_south: 1 if anything is bought from "south"
\ buy_south_2_Winter_Fox: items of "Winter Fox" from listing 2 of "south"
\ buy_south_1_Grey_Owl: items of "Grey Owl" from listing 1 of "south"
Minimize
 cost: 0 serve_Grey_Owl_Barn_Owl_Barn_Owl + 0 serve_Grey_Owl_Barn_Owl_Grey_Owl
   + 600 offer_three_owls + 200 order_north + 250 buy_north_1_Barn_Owl
   + 150 buy_north_2_Winter_Fox - 200 free_north + 0 goods_north + 0 take_north_10
   + 0 due_north_10 - off_north_10 + 0 order_south + 100 buy_south_2_Winter_Fox
   + 220 buy_south_1_Grey_Owl
Subject To
 product_Barn_Owl: - serve_Grey_Owl_Barn_Owl_Barn_Owl + buy_north_1_Barn_Owl = 0
 product_Winter_Fox: buy_north_2_Winter_Fox + buy_south_2_Winter_Fox = 1
 product_Grey_Owl: - serve_Grey_Owl_Barn_Owl_Grey_Owl + 3 offer_three_owls
   + buy_south_1_Grey_Owl = 0
 want_Grey_Owl_Barn_Owl: serve_Grey_Owl_Barn_Owl_Barn_Owl + serve_Grey_Owl_Barn_Owl_Grey_Owl = 4
 only_if_north_1_Barn_Owl: - 4 order_north + buy_north_1_Barn_Owl <= 0
 only_if_north_2_Winter_Fox: - order_north + buy_north_2_Winter_Fox <= 0
 only_if_three_owls: offer_three_owls - order_north <= 0
 order_only_if_north: 3 offer_three_owls - order_north + buy_north_1_Barn_Owl
   + buy_north_2_Winter_Fox >= 0
 free_only_if_north: - order_north + free_north <= 0
 goods_north__24: 600 offer_three_owls + 250 buy_north_1_Barn_Owl + 150 buy_north_2_Winter_Fox
   - 1000 free_north >= 0
 sum_goods_north: 600 offer_three_owls + 250 buy_north_1_Barn_Owl + 150 buy_north_2_Winter_Fox
   - goods_north = 0
 spend_north_10: goods_north - 1000 take_north_10 >= 0
 round_low_north_10: goods_north - 10 due_north_10 >= -5
 round_high_north_10: goods_north - 10 due_north_10 <= 4
 only_if_north_10: - 175 take_north_10 + off_north_10 <= 0
 at_most_due_north_10: - due_north_10 + off_north_10 <= 0
 at_least_due_north_10: - 175 take_north_10 - due_north_10 + off_north_10 >= -175
 take_only_if_north_10: - order_north + take_north_10 <= 0
 only_if_south_2_Winter_Fox: - order_south + buy_south_2_Winter_Fox <= 0
 only_if_south_1_Grey_Owl: - 4 order_south + buy_south_1_Grey_Owl <= 0
Bounds
 0 <= serve_Grey_Owl_Barn_Owl_Barn_Owl <= 4
 0 <= serve_Grey_Owl_Barn_Owl_Grey_Owl <= 4
 0 <= offer_three_owls <= 1
 0 <= order_north <= 1
 0 <= buy_north_1_Barn_Owl <= 4
 0 <= buy_north_2_Winter_Fox <= 1
 0 <= free_north <= 1
 0 <= goods_north <= 1750
 0 <= take_north_10 <= 1
 0 <= due_north_10 <= 175
 0 <= off_north_10 <= 175
 0 <= order_south <= 1
 0 <= buy_south_2_Winter_Fox <= 1
 0 <= buy_south_1_Grey_Owl <= 4
Generals
 serve_Grey_Owl_Barn_Owl_Barn_Owl serve_Grey_Owl_Barn_Owl_Grey_Owl offer_three_owls order_north
   buy_north_1_Barn_Owl buy_north_2_Winter_Fox free_north goods_north take_north_10 due_north_10
   off_north_10 order_south buy_south_2_Winter_Fox buy_south_1_Grey_Owl
End
