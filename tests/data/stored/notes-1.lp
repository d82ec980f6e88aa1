Minimize
 obj: + _1_A + 2 x_2_
Subject To
 top_row: + _1_A + x_2_ >= 3
 top_row_upper: + _1_A + x_2_ <= 8
End
\ mipsolve notes 1: these comments restore the original names and ranged rows
\ mipsolve column _1_A "1 A"
\ mipsolve column x_2_ "x[2]"
\ mipsolve row top_row "top row"
\ mipsolve range top_row "top_row_upper"
