// What JavaScript does for the kernel: every cell but a triangle, and triangles in close calls.

/** Offers a cell to the segment being traced; returns the parameter past which nothing matters. */
export declare function intersect(cell: i32): f64;

/**
 * The distance from the point in a row to a cell, or Infinity beyond `reach`. The closest point
 * goes to the spare row, with a bound on the distance's rounding as its value.
 */
export declare function measure(cell: i32, row: i32, reach: f64): f64;
