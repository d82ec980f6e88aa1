NAME
ROWS
 N  obj
 G  toprow
COLUMNS
    1A        obj                  1
    1A        toprow               1
    x[2]      obj                  2
    x[2]      toprow               1
RHS
    RHS       toprow               3
RANGES
    RANGE     toprow               5
ENDATA
* mipsolve notes 1: these comments restore the original names and ranged rows
* mipsolve column 1A "1 A"
* mipsolve row toprow "top row"
