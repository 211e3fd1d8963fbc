/** Finds which columns of a table hold x, y and z. */
import { listNames } from "../../../core/checks.ts";
import type { Source } from "../../source/source.ts";

/** Ways to name the three axes, the plainest first. `#` stands for the axis. */
const NAMINGS: [pattern: string, axes: string[]][] = [
  ["#", ["x", "y", "z"]],
  ["(points?|position|coord(inate)?s?)#", ["0", "1", "2"]],
  ["(points?|pos(ition)?|loc(ation)?|coord(inate)?s?)#", ["x", "y", "z"]],
  ["#(pos(ition)?|loc(ation)?|coord(inate)?s?|[mck]?m|in|ft)", ["x", "y", "z"]],
  ["#", ["east(ing)?", "north(ing)?", "(elev(ation)?|height|alt(itude)?|z)"]],
];

/** A name without case, punctuation, or a unit in brackets or after a slash. */
function bare(name: string): string {
  return name.toLowerCase().replace(/[([/]\s*[^\s\d].*$/s, "").replace(/[^\p{L}\d]/gu, "");
}

/** For x, y and z, the columns that are named as that axis; undefined unless x and y are. */
export function axisColumns(names: readonly string[]): number[][] | undefined {
  const bareNames = names.map(bare);
  const found = NAMINGS.map(([pattern, axes]) =>
    axes.map((axis) => {
      const naming = new RegExp(`^${pattern.replace("#", axis)}$`);
      return [...names.keys()].filter((column) => naming.test(bareNames[column]));
    })
  ).filter(([x, y]) => x.length > 0 && y.length > 0);
  return found.find(([, , z]) => z.length > 0) ?? found[0];
}

/** The columns of x, y and perhaps z: those of the `coordinates` option, else by their names. */
export function findCoordinates(source: Source, at: number, names: readonly string[]): number[] {
  const asked = source.options.coordinates;
  if (asked) {
    return asked.map((key) => {
      const column = typeof key === "string" ? names.indexOf(key) : key;
      if (Number.isInteger(column) && column >= 0 && column < names.length) return column;
      throw source.error(at, `the column ${JSON.stringify(key)} of coordinates`, listNames(names));
    });
  }
  const axes = axisColumns(names), advice = "name the columns with the option coordinates";
  if (!axes) {
    throw source.error(
      at,
      "columns named x, y and z",
      `${listNames(names.slice(0, 20))}; ${advice}`,
    );
  }
  const twice = axes.find((columns) => columns.length > 1)?.map((column) => names[column]);
  if (twice) throw source.error(at, "one column for each axis", `${listNames(twice)}; ${advice}`);
  if (axes[2].length === 0 && names.length > 2) {
    source.warn(`no column is named z, so z is 0; ${advice}`);
  }
  return axes.flat();
}
