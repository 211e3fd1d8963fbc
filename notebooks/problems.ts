/** Judges an executed notebook by its outputs: some Deno kernels call a throwing cell a success. */
import { stripVTControlCharacters } from "node:util";

const LARGEST_NOTEBOOK_BYTES = 2_000_000;

interface Output {
  output_type: string;
  name?: string;
  text?: string | string[];
  ename?: string;
  evalue?: string;
}

interface Cell {
  cell_type: string;
  source: string | string[];
  execution_count?: number | null;
  outputs?: Output[];
}

/** What is wrong with an executed notebook, given as its JSON text. Empty when all is well. */
export function findProblems(json: string): string[] {
  const problems: string[] = [];
  const cells: Cell[] = JSON.parse(json).cells;
  cells.forEach((cell, index) => {
    if (cell.cell_type !== "code" || joined(cell.source).trim() === "") return;
    const where = `cell ${index + 1}`;
    if (!cell.execution_count && problems.length === 0) problems.push(`${where} did not run`);
    for (const output of cell.outputs ?? []) {
      if (output.output_type === "error") {
        problems.push(`${where} threw ${output.ename}: ${output.evalue}`);
      } else if (output.name === "stderr") {
        problems.push(`${where} wrote to stderr: ${joined(output.text).trim()}`);
      }
    }
  });
  const bytes = new TextEncoder().encode(json).length;
  if (bytes > LARGEST_NOTEBOOK_BYTES) {
    problems.push(`with outputs it has ${bytes} bytes; the limit is ${LARGEST_NOTEBOOK_BYTES}`);
  }
  return problems.map((problem) => stripVTControlCharacters(problem));
}

function joined(text: string | string[] = ""): string {
  return [text].flat().join("");
}
