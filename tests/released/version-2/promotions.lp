\ shopilp: the lowest price for exactly this basket.
\ Amounts are in units of 0.01 EUR.
\ offer_3_for_2: uses of offer "3-for-2": any 3 (the cheapest 1 at 100% off) of "novel", "atlas", "comic"
\ fill_3_for_2_1_novel: full-price items of "novel" in place 1 of offer "3-for-2"
\ cheapest_3_for_2_1_novel: reduced items of "novel" in place 1 of offer "3-for-2"
\ fill_3_for_2_1_atlas: full-price items of "atlas" in place 1 of offer "3-for-2"
\ cheapest_3_for_2_1_atlas: reduced items of "atlas" in place 1 of offer "3-for-2"
\ fill_3_for_2_1_comic: full-price items of "comic" in place 1 of offer "3-for-2"
\ cheapest_3_for_2_1_comic: reduced items of "comic" in place 1 of offer "3-for-2"
\ reduced_3_for_2_1_1: the reduced items at this price level or a dearer one
\ reduced_3_for_2_1_2: the reduced items at this price level or a dearer one
\ offer_club_pens: uses of offer "club-pens": any 10 or more (60 each) of "pen"
\ fill_club_pens_1_pen: items of "pen" in place 1 of offer "club-pens"
\ offer_club_desk: uses of offer "club-desk": any 2 to 4 of "pen", "ink" at 15% off
\ fill_club_desk_1_pen: items of "pen" in place 1 of offer "club-desk"
\ fill_club_desk_1_ink: items of "ink" in place 1 of offer "club-desk"
\ rounded_club_desk: the fractions of the offer's discounts, added up and rounded
\ pairs_club_desk: half the rounded discount, rounded down
\ odd_club_desk: 1 if the rounded discount is odd
\ offer_fiver: uses of offer "fiver": any 1 or more of "novel", "atlas", "comic", "pen", "ink", "card" at 500 off, spend 3000, limit 1
\ fill_fiver_1_novel: items of "novel" in place 1 of offer "fiver"
\ fill_fiver_1_atlas: items of "atlas" in place 1 of offer "fiver"
\ fill_fiver_1_comic: items of "comic" in place 1 of offer "fiver"
\ fill_fiver_1_pen: items of "pen" in place 1 of offer "fiver"
\ fill_fiver_1_ink: items of "ink" in place 1 of offer "fiver"
\ fill_fiver_1_card: items of "card" in place 1 of offer "fiver"
\ single_novel: items of "novel" at the regular price
\ single_atlas: items of "atlas" at the regular price
\ single_comic: items of "comic" at the regular price
\ single_pen: items of "pen" at the regular price
\ single_ink: items of "ink" at the regular price
\ single_card: items of "card" at the regular price
\ subtotal: what the offers and singles cost
\ take_five: 1 if discount "five" is taken, else 0
\ due_five: its percentage of the running total, rounded
\ pairs_five: half the rounded discount, rounded down
\ odd_five: 1 if the rounded discount is odd
\ off_five: what the discount takes off
\ take_ten: 1 if discount "ten" is taken, else 0
\ due_ten: its percentage of the running total, rounded
\ pairs_ten: half the rounded discount, rounded down
\ odd_ten: 1 if the rounded discount is odd
\ off_ten: what the discount takes off
\ capped_ten: 1 if it takes off its most
\ take_voucher: 1 if discount "voucher" is taken, else 0
\ off_voucher: what the discount takes off
\ times_take_voucher_1: 1000 times the one before, which keeps each factor small
\ capped_voucher: 1 if it takes off its most
\ times_capped_voucher_1: 1000 times the one before, which keeps each factor small
\ var_member: the variable "member"
\ used_club_pens: 1 if offer "club-pens" is used, else 0
\ used_club_desk: 1 if offer "club-desk" is used, else 0
\ rule_members_only: used[club-*] <= 2 member
\ rule_few: items[3-for-2] <= 6
Minimize
 cost: 0 offer_3_for_2 + 900 fill_3_for_2_1_novel + 0 cheapest_3_for_2_1_novel
   + 2000 fill_3_for_2_1_atlas + 0 cheapest_3_for_2_1_atlas + 415 fill_3_for_2_1_comic
   + 0 cheapest_3_for_2_1_comic + 0 reduced_3_for_2_1_1 + 0 reduced_3_for_2_1_2
   + 0 offer_club_pens + 60 fill_club_pens_1_pen + 0 offer_club_desk + 81 fill_club_desk_1_pen
   + 285 fill_club_desk_1_ink - rounded_club_desk + 0 pairs_club_desk + 0 odd_club_desk
   - 500 offer_fiver + 900 fill_fiver_1_novel + 2000 fill_fiver_1_atlas + 415 fill_fiver_1_comic
   + 95 fill_fiver_1_pen + 335 fill_fiver_1_ink + 250 fill_fiver_1_card + 900 single_novel
   + 2000 single_atlas + 415 single_comic + 95 single_pen + 335 single_ink + 250 single_card
   + 0 subtotal + 0 take_five + 0 due_five + 0 pairs_five + 0 odd_five - off_five + 0 take_ten
   + 0 due_ten + 0 pairs_ten + 0 odd_ten - off_ten + 0 capped_ten + 0 take_voucher - off_voucher
   + 0 times_take_voucher_1 + 0 capped_voucher + 0 times_capped_voucher_1 + 200 var_member
   + 0 used_club_pens + 0 used_club_desk
Subject To
 product_novel: fill_3_for_2_1_novel + cheapest_3_for_2_1_novel + fill_fiver_1_novel
   + single_novel = 3
 product_atlas: fill_3_for_2_1_atlas + cheapest_3_for_2_1_atlas + fill_fiver_1_atlas
   + single_atlas = 2
 product_comic: fill_3_for_2_1_comic + cheapest_3_for_2_1_comic + fill_fiver_1_comic
   + single_comic = 3
 product_pen: fill_club_pens_1_pen + fill_club_desk_1_pen + fill_fiver_1_pen + single_pen = 12
 product_ink: fill_club_desk_1_ink + fill_fiver_1_ink + single_ink = 3
 product_card: fill_fiver_1_card + single_card = 2
 place_3_for_2_1: - 3 offer_3_for_2 + fill_3_for_2_1_novel + cheapest_3_for_2_1_novel
   + fill_3_for_2_1_atlas + cheapest_3_for_2_1_atlas + fill_3_for_2_1_comic
   + cheapest_3_for_2_1_comic = 0
 sum_reduced_3_for_2_1_1: cheapest_3_for_2_1_atlas - reduced_3_for_2_1_1 = 0
 level_3_for_2_1_1: fill_3_for_2_1_atlas - 2 reduced_3_for_2_1_1 >= 0
 sum_reduced_3_for_2_1_2: cheapest_3_for_2_1_novel + reduced_3_for_2_1_1 - reduced_3_for_2_1_2
   = 0
 level_3_for_2_1_2: fill_3_for_2_1_novel + fill_3_for_2_1_atlas - 2 reduced_3_for_2_1_2 >= 0
 place_cheapest_3_for_2_1: - offer_3_for_2 + cheapest_3_for_2_1_comic + reduced_3_for_2_1_2 = 0
 place_min_club_pens_1: - 10 offer_club_pens + fill_club_pens_1_pen >= 0
 only_if_fill_club_pens_1_pen: - 12 offer_club_pens + fill_club_pens_1_pen <= 0
 place_min_club_desk_1: - 2 offer_club_desk + fill_club_desk_1_pen + fill_club_desk_1_ink >= 0
 place_max_club_desk_1: - 4 offer_club_desk + fill_club_desk_1_pen + fill_club_desk_1_ink <= 0
 only_if_fill_club_desk_1_ink: - 3 offer_club_desk + fill_club_desk_1_ink <= 0
 parity_club_desk: rounded_club_desk - 2 pairs_club_desk - odd_club_desk = 0
 round_low_club_desk: fill_club_desk_1_pen + fill_club_desk_1_ink - 4 rounded_club_desk
   - odd_club_desk >= -2
 round_high_club_desk: fill_club_desk_1_pen + fill_club_desk_1_ink - 4 rounded_club_desk
   + odd_club_desk <= 2
 place_min_fiver_1: - offer_fiver + fill_fiver_1_novel + fill_fiver_1_atlas + fill_fiver_1_comic
   + fill_fiver_1_pen + fill_fiver_1_ink + fill_fiver_1_card >= 0
 only_if_fill_fiver_1_novel: - 3 offer_fiver + fill_fiver_1_novel <= 0
 only_if_fill_fiver_1_atlas: - 2 offer_fiver + fill_fiver_1_atlas <= 0
 only_if_fill_fiver_1_comic: - 3 offer_fiver + fill_fiver_1_comic <= 0
 only_if_fill_fiver_1_pen: - 12 offer_fiver + fill_fiver_1_pen <= 0
 only_if_fill_fiver_1_ink: - 3 offer_fiver + fill_fiver_1_ink <= 0
 only_if_fill_fiver_1_card: - 2 offer_fiver + fill_fiver_1_card <= 0
 spend_fiver: - 3000 offer_fiver + 900 fill_fiver_1_novel + 2000 fill_fiver_1_atlas
   + 415 fill_fiver_1_comic + 95 fill_fiver_1_pen + 335 fill_fiver_1_ink + 250 fill_fiver_1_card
   >= 0
 sum_subtotal: 900 fill_3_for_2_1_novel + 2000 fill_3_for_2_1_atlas + 415 fill_3_for_2_1_comic
   + 60 fill_club_pens_1_pen + 81 fill_club_desk_1_pen + 285 fill_club_desk_1_ink
   - rounded_club_desk - 500 offer_fiver + 900 fill_fiver_1_novel + 2000 fill_fiver_1_atlas
   + 415 fill_fiver_1_comic + 95 fill_fiver_1_pen + 335 fill_fiver_1_ink + 250 fill_fiver_1_card
   + 900 single_novel + 2000 single_atlas + 415 single_comic + 95 single_pen + 335 single_ink
   + 250 single_card - subtotal = 0
 spend_five: subtotal - 5000 take_five >= 0
 parity_five: due_five - 2 pairs_five - odd_five = 0
 round_low_five: subtotal - 20 due_five - odd_five >= -10
 round_high_five: subtotal - 20 due_five + odd_five <= 10
 only_if_five: - 530 take_five + off_five <= 0
 at_most_due_five: - due_five + off_five <= 0
 at_least_due_five: - 530 take_five - due_five + off_five >= -530
 spend_ten: subtotal - off_five - 8000 take_ten >= 0
 parity_ten: due_ten - 2 pairs_ten - odd_ten = 0
 round_low_ten: subtotal - off_five - 10 due_ten - odd_ten >= -5
 round_high_ten: subtotal - off_five - 10 due_ten + odd_ten <= 5
 only_if_ten: - 850 take_ten + off_ten <= 0
 at_most_due_ten: - due_ten + off_ten <= 0
 at_cap_ten: off_ten - 850 capped_ten >= 0
 at_least_due_ten: - 1059 take_ten - due_ten + off_ten + 209 capped_ten >= -1059
 only_if_voucher: - 300 take_voucher + off_voucher <= 0
 at_most_due_voucher: - subtotal + off_five + off_ten + off_voucher <= 0
 is_times_take_voucher_1: 1000 take_voucher - times_take_voucher_1 = 0
 at_cap_voucher: off_voucher - 300 capped_voucher >= 0
 is_times_capped_voucher_1: 1000 capped_voucher - times_capped_voucher_1 = 0
 at_least_due_voucher: - subtotal + off_five + off_ten - 590 take_voucher + off_voucher
   - 10 times_take_voucher_1 + 290 capped_voucher + 10 times_capped_voucher_1 >= -10590
 tier_five: take_five + take_ten <= 1
 used_only_if_club_pens: offer_club_pens - used_club_pens >= 0
 used_if_club_pens: offer_club_pens - used_club_pens <= 0
 used_only_if_club_desk: offer_club_desk - used_club_desk >= 0
 used_if_club_desk: offer_club_desk - 7 used_club_desk <= 0
 rule_members_only: - 2 var_member + used_club_pens + used_club_desk <= 0
 rule_few: fill_3_for_2_1_novel + cheapest_3_for_2_1_novel + fill_3_for_2_1_atlas
   + cheapest_3_for_2_1_atlas + fill_3_for_2_1_comic + cheapest_3_for_2_1_comic <= 6
Bounds
 0 <= offer_3_for_2 <= 2
 0 <= fill_3_for_2_1_novel <= 3
 0 <= cheapest_3_for_2_1_novel <= 2
 0 <= fill_3_for_2_1_atlas <= 2
 0 <= cheapest_3_for_2_1_atlas <= 2
 0 <= fill_3_for_2_1_comic <= 3
 0 <= cheapest_3_for_2_1_comic <= 2
 0 <= reduced_3_for_2_1_1 <= 0
 0 <= reduced_3_for_2_1_2 <= 1
 0 <= offer_club_pens <= 1
 0 <= fill_club_pens_1_pen <= 12
 0 <= offer_club_desk <= 7
 0 <= fill_club_desk_1_pen <= 12
 0 <= fill_club_desk_1_ink <= 3
 0 <= rounded_club_desk <= 4
 0 <= pairs_club_desk <= 2
 0 <= odd_club_desk <= 1
 0 <= offer_fiver <= 1
 0 <= fill_fiver_1_novel <= 3
 0 <= fill_fiver_1_atlas <= 2
 0 <= fill_fiver_1_comic <= 3
 0 <= fill_fiver_1_pen <= 12
 0 <= fill_fiver_1_ink <= 3
 0 <= fill_fiver_1_card <= 2
 0 <= single_novel <= 3
 0 <= single_atlas <= 2
 0 <= single_comic <= 3
 0 <= single_pen <= 12
 0 <= single_ink <= 3
 0 <= single_card <= 2
 0 <= subtotal <= 10590
 0 <= take_five <= 1
 0 <= due_five <= 530
 0 <= pairs_five <= 265
 0 <= odd_five <= 1
 0 <= off_five <= 530
 0 <= take_ten <= 1
 0 <= due_ten <= 1059
 0 <= pairs_ten <= 529
 0 <= odd_ten <= 1
 0 <= off_ten <= 850
 0 <= capped_ten <= 1
 0 <= take_voucher <= 1
 0 <= off_voucher <= 300
 0 <= times_take_voucher_1 <= 1000
 0 <= capped_voucher <= 1
 0 <= times_capped_voucher_1 <= 1000
 0 <= var_member <= 1
 0 <= used_club_pens <= 1
 0 <= used_club_desk <= 1
Generals
 offer_3_for_2 fill_3_for_2_1_novel cheapest_3_for_2_1_novel fill_3_for_2_1_atlas
   cheapest_3_for_2_1_atlas fill_3_for_2_1_comic cheapest_3_for_2_1_comic reduced_3_for_2_1_1
   reduced_3_for_2_1_2 offer_club_pens fill_club_pens_1_pen offer_club_desk fill_club_desk_1_pen
   fill_club_desk_1_ink rounded_club_desk pairs_club_desk odd_club_desk offer_fiver
   fill_fiver_1_novel fill_fiver_1_atlas fill_fiver_1_comic fill_fiver_1_pen fill_fiver_1_ink
   fill_fiver_1_card single_novel single_atlas single_comic single_pen single_ink single_card
   subtotal take_five due_five pairs_five odd_five off_five take_ten due_ten pairs_ten odd_ten
   off_ten capped_ten take_voucher off_voucher times_take_voucher_1 capped_voucher
   times_capped_voucher_1 var_member used_club_pens used_club_desk
End
