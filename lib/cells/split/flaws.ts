import { Flaw } from "./cell_splitter.ts";

const MOST_NAMED = 5;

const COMPLAINTS: Record<number, string> = {
  [Flaw.tangled]:
    "the triangles of the faces cross, so some pieces are inside out; their signed volumes add up rightly",
  [Flaw.bent]:
    "curved so much that some straight pieces are inside out; their signed volumes add up rightly, and more subdivisions help unless the cell folds over",
  [Flaw.leftOut]:
    "left out, for no way was found to fill it with tetrahedra: it is flat, crosses itself or lacks faces",
};

/** One warning for each kind of flaw in `NewCells.flaws`. `idOf` gives the id by which the user knows a cell. */
export function describeFlaws(
  flaws: readonly number[] = [],
  idOf = (cell: number): number => cell,
): string[] {
  return Object.entries(COMPLAINTS).flatMap(([kind, complaint]) => {
    const cells = [
      ...new Set(flaws.filter((_, k) => k % 2 === 0 && flaws[k + 1] === +kind).map(idOf)),
    ];
    if (cells.length === 0) return [];
    const more = cells.length > MOST_NAMED ? ` and ${cells.length - MOST_NAMED} more` : "";
    return [
      `${cells.length > 1 ? "Cells" : "Cell"} ${
        cells.slice(0, MOST_NAMED).join(", ")
      }${more}: ${complaint}`,
    ];
  });
}
