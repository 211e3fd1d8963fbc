/** Entries of the tableau below this are rounding. */
const NEGLIGIBLE = 1e-11;
/** A degenerate tableau can cycle, so the pivots are counted. */
const PIVOTS_PER_COLUMN = 8;

/**
 * The blend of a matrix's columns whose least entry is greatest, as weights that add up to 1. The
 * entries, [row][column], are from -1 to 1.
 *
 * With A = 2 - matrix, which is positive, the weights are in proportion to the x ≥ 0 of greatest
 * sum with A x ≤ 1. The simplex method finds that.
 */
export function maximin(matrix: Float64Array, width: number): Float64Array {
  const height = matrix.length / width;
  // Each row ends with its bound; the last row is the objective.
  const rows = Array.from({ length: height }, (_, k) => {
    const row = new Float64Array(width + 1).fill(1);
    for (let j = 0; j < width; j++) row[j] = 2 - matrix[k * width + j];
    return row;
  });
  const objective = new Float64Array(width + 1).fill(-1, 0, width);
  rows.push(objective);
  // The unknown that each row and each column stands for; -1 for a slack.
  const ofRow = new Int32Array(height).fill(-1), ofColumn = Int32Array.from(Array(width).keys());
  for (let step = 0; step < PIVOTS_PER_COLUMN * width; step++) {
    let column = 0, row = -1, least = Infinity;
    for (let j = 1; j < width; j++) if (objective[j] < objective[column]) column = j;
    if (!(objective[column] < -NEGLIGIBLE)) break;
    for (let k = 0; k < height; k++) {
      const ratio = rows[k][width] / rows[k][column];
      if (rows[k][column] > NEGLIGIBLE && ratio < least) {
        least = ratio;
        row = k;
      }
    }
    if (row < 0) break;
    pivot(rows, rows[row], column);
    [ofRow[row], ofColumn[column]] = [ofColumn[column], ofRow[row]];
  }
  const weights = new Float64Array(width);
  ofRow.forEach((j, k) => j >= 0 && (weights[j] = Math.max(0, rows[k][width])));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** Exchanges the unknowns of a row and a column. */
function pivot(rows: Float64Array[], chosen: Float64Array, column: number): void {
  const scale = 1 / chosen[column];
  chosen[column] = 1;
  for (let j = 0; j < chosen.length; j++) chosen[j] *= scale;
  for (const row of rows) {
    if (row === chosen) continue;
    const factor = row[column];
    row[column] = 0;
    for (let j = 0; j < row.length; j++) row[j] -= factor * chosen[j];
  }
}
