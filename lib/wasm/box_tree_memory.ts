/**
 * How a box tree lies in WebAssembly memory. `src/box_tree` is compiled with this file,
 * so it holds nothing but constants; run `deno task wasm` after changing one.
 *
 *     | header | a workspace per thread | records | corners | positions | nodes |
 *
 * Boxes are single precision, rounded outward, in the frame (x - origin) * scale.
 */

/** The header, in bytes: the frame (4 doubles), the box of all cells in it (6), then two counts. */
export const FRAME = 0;
export const ROOT_BOX = 32;
export const NODE_COUNT = 80;
export const NODE_CAPACITY = 84;
export const HEADER_BYTES = 128;

/**
 * A node is eight vectors of four lanes, one lane for each child: xmin, xmax, ymin, ymax, zmin,
 * zmax, child and count. A *slot* is the address of a lane in the first vector. The root is the
 * first slot of node 0. An unused slot, such as the next, is a leaf with no cells and an empty box.
 */
export const NODE_BYTES = 128;
/** From a slot: the number of the child's node, or ~(its first record) if it is a leaf. */
export const CHILD = 96;
/** From a slot: how many cells lie below it. */
export const COUNT = 112;
/** Deeper trees would overflow the stack of a workspace. */
export const MOST_LEVELS = 80;

/** A cell's record is two vectors: (xmin, ymin, zmin, id) and (xmax, ymax, zmax, ranks). */
export const RECORD_BYTES = 32;
export const CELL = 12;
export const HIGH = 16;
/**
 * Six lists run through each leaf, one for each way along an axis. Five bits for each of +x, +y,
 * +z, -x, -y, -z in a leaf's `i`th record say which record a ray going that way comes to `i`th.
 * Longer leaves are ordered in runs of `LIST_LENGTH`.
 */
export const LISTS = 28;
export const LIST_LENGTH = 32;
/** For each record the three point ids of a triangle; the first is -1 for any other cell. */
export const CORNER_BYTES = 12;

/**
 * A workspace holds the rays in flight, two queues of them, rows of queries and a spare row. A ray
 * is a stack in two halves (nearness, slots) and then its state; other searches use the first stack.
 */
export const STACK_BYTES = 1024;
/** An odd number of cache lines, so that the tops of the stacks do not evict each other. */
export const RAY_BYTES = 2 * STACK_BYTES + 320;
export const RAYS_IN_FLIGHT = 32;
export const QUEUES = RAYS_IN_FLIGHT * RAY_BYTES;
export const QUEUE_BYTES = 4 * RAYS_IN_FLIGHT + 64;
export const ROWS = QUEUES + 2 * QUEUE_BYTES;
export const ROW_COUNT = 256;
export const ROW_BYTES = 128;
export const SPARE_ROW = ROWS + ROW_COUNT * ROW_BYTES;
export const WORKSPACE_BYTES = SPARE_ROW + 2 * ROW_BYTES;

/** A row, in doubles: a query, then its answer. */
export const FROM = 0;
export const TO = 3;
export const RADIUS = 6;
export const ANSWER = 7;
/** The parameter of a hit, the distance to a closest point or a number of crossings. */
export const VALUE = 8;
export const POSITION = 9;
export const PCOORDS = 12;

/** Answers other than the id of a cell. */
export const MISS = -1;
export const UNDECIDED = -2;

/** 2^-48: more than rounding takes from a 3 x 3 determinant, relative to its rows' lengths. */
export const ROUNDING = 3.552713678800501e-15;
/** 2^22: a determinant this many times its error bound is good enough to divide by. */
export const WELL_CONDITIONED = 4194304.0;
