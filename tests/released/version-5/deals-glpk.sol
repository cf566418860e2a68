c Problem:    
c Rows:       20
c Columns:    14
c Non-zeros:  48
c Status:     INTEGER OPTIMAL
c Objective:  cost = 900 (MINimum)
c
s mip 20 14 o 900
i 1 0
i 2 1
i 3 0
i 4 4
i 5 -3
i 6 0
i 7 0
i 8 4
i 9 0
i 10 0
i 11 0
i 12 0
i 13 0
i 14 0
i 15 -75
i 16 0
i 17 -175
i 18 0
i 19 -1
i 20 -4
j 1 1
j 2 3
j 3 1
j 4 1
j 5 1
j 6 1
j 7 1
j 8 1000
j 9 1
j 10 100
j 11 100
j 12 1
j 13 0
j 14 0
e o f
