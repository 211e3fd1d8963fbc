/** Writes small OpenFOAM cases. */
import { Buffer } from "node:buffer";

export type Files = Record<string, Uint8Array>;
/** A cell, as faces that point outwards. */
export type Solid = number[][];

export interface Style {
  binary?: boolean;
  label?: 32 | 64;
  scalar?: 32 | 64;
  bigEndian?: boolean;
  /** Whether binary faces are a list of lists, as in old versions. */
  faceList?: boolean;
}

export const bytes = (...parts: (string | Uint8Array)[]): Uint8Array =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));

/** The corner (i, j, k) of a lattice of 5 by 3 by 2 points. */
const at = (i: number, j: number, k: number): number => i + 5 * (j + 3 * k);
export const POINTS = Array.from({ length: 30 }, (_, n) => [n % 5, (n / 5 | 0) % 3, n / 15 | 0]);

function prism(...corners: number[][]): Solid {
  const [low, high] = [0, 1].map((k) => corners.map(([i, j]) => at(i, j, k)));
  const next = (n: number): number => (n + 1) % low.length;
  return [
    ...low.map((_, n) => [low[n], low[next(n)], high[next(n)], high[n]]),
    high,
    low.toReversed(),
  ];
}

function cone(base: number[], apex: number): Solid {
  return [...base.map((p, n) => [p, base[(n + 1) % base.length], apex]), base.toReversed()];
}

/** Two hexahedra, two wedges, a polyhedron on five corners, a pyramid and a tetrahedron. */
export const SOLIDS: Solid[] = [
  prism([0, 0], [1, 0], [1, 1], [0, 1]),
  prism([1, 0], [2, 0], [2, 1], [1, 1]),
  prism([2, 0], [3, 0], [2, 1]),
  prism([3, 0], [3, 1], [2, 1]),
  prism([0, 1], [1, 1], [2, 1], [2, 2], [0, 2]),
  cone([at(3, 0, 0), at(3, 1, 0), at(3, 1, 1), at(3, 0, 1)], at(4, 0, 0)),
  cone([at(3, 1, 0), at(3, 1, 1), at(4, 0, 0)], at(4, 1, 0)),
];
export const VOLUMES = [1, 1, 1 / 2, 1 / 2, 2, 1 / 3, 1 / 6];

export function foamFile(className: string, style: Style, ...body: (string | Uint8Array)[]) {
  const { binary, label = 32, scalar = 64, bigEndian } = style;
  const arch = `${bigEndian ? "MSB" : "LSB"};label=${label};scalar=${scalar}`;
  const header = `/* banner */\nFoamFile\n{\n  format ${binary ? "binary" : "ascii"};\n` +
    `  arch "${arch}";\n  class ${className};\n  meta { names 1(a); }\n}\n// * * //\n`;
  return bytes(header, ...body, "\n");
}

export function list(rows: (number | number[])[], kind: "label" | "scalar", style: Style) {
  if (!style.binary) {
    const text = rows.map((row) => Array.isArray(row) ? `(${row.join(" ")})` : row);
    return bytes(`${rows.length}\n(\n${text.join("\n")}\n)\n`);
  }
  const size = (style[kind] ?? (kind === "label" ? 32 : 64)) / 8, values = rows.flat();
  const data = Buffer.alloc(size * values.length);
  values.forEach((value, i) => {
    if (kind === "scalar") data[size === 4 ? "writeFloatLE" : "writeDoubleLE"](value, size * i);
    else data.writeInt32LE(value, size * i);
  });
  if (style.bigEndian) data[size === 4 ? "swap32" : "swap64"]();
  return rows.length === 0 ? bytes("0\n") : bytes(`${rows.length}\n(`, data, ")\n");
}

/** The files of the cells `own`, with the fields of time 1. `processorOf` places the others. */
export function piece(style: Style, own: number[], processorOf: number[] = []): Files {
  const keyOf = (face: number[]): string => String(face.toSorted());
  const faces = own.flatMap((cell) =>
    SOLIDS[cell].flatMap((face) => {
      const other = SOLIDS.findIndex((each, k) =>
        k !== cell && each.map(keyOf).includes(keyOf(face))
      );
      const patch = other < 0
        ? face.every((point) => POINTS[point][2] === 0) ? "floor" : "wall1"
        : own.includes(other)
        ? ""
        : `to${processorOf[other]}`;
      if (patch === "" && other < cell) return [];
      const first = patch.startsWith("to") ? face.indexOf(Math.min(...face)) : 0;
      return { cell, other, patch, nodes: [...face.slice(first), ...face.slice(0, first)] };
    })
  ).sort((a, b) => a.patch.localeCompare(b.patch));
  const used = [...new Set(faces.flatMap(({ nodes }) => nodes))].sort((a, b) => a - b);
  const lists = faces.map(({ nodes }) => nodes.map((point) => used.indexOf(point)));
  const labels = (values: number[]) => list(values, "label", style);
  const offsets = lists.reduce((all, { length }) => [...all, all.at(-1)! + length], [0]);
  const patches = [...new Set(["floor", "wall1", ...faces.map(({ patch }) => patch)])].filter(
    Boolean,
  );
  const boundary = patches.map((name) => {
    const type = name.startsWith("to") ? `processor; neighbProcNo ${name.slice(2)}` : "wall";
    const start = Math.max(0, faces.findIndex(({ patch }) => patch === name));
    const count = faces.filter(({ patch }) => patch === name).length;
    return `${name} { type ${type}; inGroups List<word> 1(solid); nFaces ${count}; startFace ${start}; }`;
  });
  const field = (className: string, type: string, rows: (number | number[])[], rest = "") =>
    foamFile(
      className,
      style,
      `dimensions [0 1 -1 0 0 0 0];\ninternalField nonuniform List<${type}> `,
      list(rows, "scalar", style),
      `;\nboundaryField { ${rest} }`,
    );
  const mesh = {
    points: foamFile("vectorField", style, list(used.map((p) => POINTS[p]), "scalar", style)),
    faces: style.binary && !style.faceList
      ? foamFile("faceCompactList", style, labels(offsets), labels(lists.flat()))
      : foamFile("faceList", style, `${lists.length}(`, ...lists.map(labels), ")"),
    owner: foamFile("labelList", style, labels(faces.map(({ cell }) => own.indexOf(cell)))),
    neighbour: foamFile(
      "labelList",
      style,
      labels(faces.filter(({ patch }) => !patch).map(({ other }) => own.indexOf(other))),
    ),
    boundary: foamFile("polyBoundaryMesh", style, `${patches.length}(${boundary.join("\n")})`),
    cellZones: foamFile(
      "regIOobject",
      style,
      "1(wedges { type cellZone; cellLabels List<label> ",
      labels(own.flatMap((cell, k) => cell === 2 || cell === 3 ? k : [])),
      "; })",
    ),
  };
  return {
    ...within("constant/polyMesh", mesh),
    "1/p": field("volScalarField", "scalar", own, '"w.*[0-9]" { type a; value uniform -1; }'),
    "1/R": field("volSymmTensorField", "symmTensor", own.map((c) => [11, 12, 13, 22, 23, c])),
    "1/x": field("pointVectorField", "vector", used.map((p) => POINTS[p])),
  };
}

export function within(folder: string, files: Files): Files {
  return Object.fromEntries(
    Object.entries(files).map(([path, data]) => [`${folder}/${path}`, data]),
  );
}

export const whole = (style: Style = {}): Files => piece(style, [...SOLIDS.keys()]);

export const PROCESSOR_OF = [1, 0, 2, 0, 1, 2, 2];

/** The files of each processor. */
export function processors(style: Style, hasAddressing: boolean): Files[] {
  return [0, 1, 2].map((processor) => {
    const own = [...SOLIDS.keys()].filter((cell) => PROCESSOR_OF[cell] === processor);
    const pointsOf = (solids: Solid[]) => [...new Set(solids.flat(2))].sort((a, b) => a - b);
    const ids = pointsOf(own.map((cell) => SOLIDS[cell])).map((p) => pointsOf(SOLIDS).indexOf(p));
    const addressing = within("constant/polyMesh", {
      cellProcAddressing: foamFile("labelList", style, list(own, "label", style)),
      pointProcAddressing: foamFile("labelList", style, list(ids, "label", style)),
    });
    return { ...piece(style, own, PROCESSOR_OF), ...hasAddressing && addressing };
  });
}

export function decomposed(style: Style, hasAddressing: boolean): Files {
  const all = processors(style, hasAddressing).map((files, k) => within(`processor${k}`, files));
  return Object.assign({}, ...all);
}

export function collated(style: Style): Files {
  const all = processors(style, true);
  return Object.fromEntries(
    Object.keys(all[0]).map((path) => {
      const blocks = all.map((files, k) => {
        const data = files[path].subarray(k && Buffer.from(files[path]).indexOf("// * *"));
        return bytes(`// Processor${k}\n${data.length}\n(`, data, ")\n");
      });
      return [`processors3/${path}`, foamFile("decomposedBlockData", { binary: true }, ...blocks)];
    }),
  );
}

export const MACROS: Files = {
  "1/include/start": bytes(
    "speed 2; flow { velocity ($speed 0 -$speed); } fixed { type fixedValue; }",
  ),
  "1/U": foamFile(
    "volVectorField",
    {},
    `#include "include/start"
    #includeIfPresent "absent"
    internalField uniform \${flow.velocity}; // as at the inlet
    boundaryField {
      #includeEtc "caseDicts/setConstraintTypes"
      ".*" { type slip; }
      solid { type noSlip; }
      floor { $fixed; value $:internalField; code #{ if (a) { b; } #}; table 2((0 1)(1 2)); }
    }`,
  ),
};
