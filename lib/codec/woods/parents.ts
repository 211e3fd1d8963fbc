/** The colours, in the order in which their edges leave a vertex counterclockwise. */
export const RED = 0, BLUE = 1, BLACK = 2;
export const COLOR_NAMES: readonly string[] = ["red", "blue", "black"];

/**
 * [colour][vertex]: where the vertex's edge of that colour leads, or -1. Red and blue lead to lower
 * ids and black to higher ones. A black root has the other two roots as its red and blue parents.
 */
export type Parents = readonly [red: Int32Array, blue: Int32Array, black: Int32Array];

/** Reads the wood off the fans that `rebuild` gives. */
export function parentsOf(triangles: Int32Array, vertexCount: number): Parents {
  const none = (): Int32Array => new Int32Array(vertexCount).fill(-1);
  const red = none(), blue = none(), black = none();
  for (let i = 0; i < triangles.length; i += 3) {
    const vertex = triangles[i], from = triangles[i + 1];
    if (vertex < from) continue; // A root face.
    if (red[vertex] < 0) red[vertex] = from;
    else black[from] = vertex;
    blue[vertex] = triangles[i + 2];
  }
  return [red, blue, black];
}
