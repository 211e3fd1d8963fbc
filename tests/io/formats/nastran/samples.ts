export const DECK = `$ All three ways to write a card
SOL 101
CEND
  SET 1 = 1, 2
BEGIN BULK
GRID           1              0.      0.      0.
GRID*                  2                           1.0+0              0.*A
*A                    0.
grid,3,,10.-1,.1D1 $ free
GRID\t4\t\t0.\t1.\t0.
GRID    5       7       0.      0.      1.
GRID    6       7       1.      0.      1.
GRID*,7,,1.,1.
*,1.
GRID    8       7       1.      90.     1.
CORD2C  7               0.      0.      0.      0.      0.      1.      +C
+C      1.      0.      0.
CHEXA   1       3       1       2       3       4       5       6
$ a comment between
        7       8
CHEXA,2,3,1,2,3,4,5,6,+E
+E,7,8
CHEXA,3,4,1,2,3,4,5,6,7,8
CQUAD4  4       5       1       2       3       4       30.
CONROD,5,1,7,9
RBE2,6,1,123,2
ENDDATA
GRID,9,,not read
`;
