/** A plain decoder of docs/two-words-format.md that shares no code with the library. */

export function byteReader(bytes: Uint8Array) {
  let at = 5;
  const varint = (): number => bytes[at] < 128 ? bytes[at++] : bytes[at++] - 128 + 128 * varint();
  const list = () => Array.from({ length: varint() }, varint);
  const block = (length = varint()) => bytes.subarray(at, at += length);
  return { varint, list, block };
}

export function streamReader(stream: Uint8Array) {
  let at = 3, range = 2 ** 24, code = stream[0] * 65536 + stream[1] * 256 + stream[2];
  const refill = () => {
    for (; range < 2 ** 22; range *= 256) code = code * 256 + stream[at++];
  };
  const decide = (contexts: Map<string, number[]>, ...name: unknown[]): number => {
    const [p, count] = contexts.get(`${name}`) ?? [2 ** 21, 0];
    const split = Math.floor(range / 4096) * Math.floor(p / 1024), bit = +(code < split);
    [code, range] = bit ? [code, split] : [code - split, range - split];
    const target = bit ? 2 ** 22 - 4096 : 4096, rate = Math.floor(65536 / (2 * count + 3));
    const step = Math.floor(Math.floor((target - p) / 64) * rate / 512);
    contexts.set(`${name}`, [p + step, Math.min(count + 1, 255)]);
    refill();
    return bit;
  };
  const raw = (width: number): number => {
    range = Math.floor(range / 2 ** width);
    const value = Math.floor(code / range);
    code -= value * range;
    refill();
    return value;
  };
  return { decide, raw };
}

export function wordsBySpecification(bytes: Uint8Array) {
  const { varint, list, block } = byteReader(bytes);
  const ascending = (id = -1) => list().map((gap) => id += gap + 1);
  const sizes = list(), unused = varint(), caps = ascending(), lids = ascending(), seams = list();
  const { decide } = streamReader(block()), contexts = new Map();
  const faces: number[][] = [], degree: number[] = [], mark: number[] = [];
  let red = "", black = "", n = 0;
  for (const inner of sizes) {
    const root = n, path = [n++], right = [n++];
    red += "110";
    black += root === 0 ? "00" : "100";
    degree[root] = degree[root + 1] = 2;
    const sides = () => [path, right].map((stack) => Math.min(degree[stack.at(-1)!], 9));
    const shielded = () => mark[path.at(-1)!] === right.length;
    for (let i = 0; i <= inner; i++) {
      const v = n++, last = i === inner;
      for (let closed = 0; path.length > 1; closed = 1) {
        if (!last && decide(contexts, "red", sides(), shielded(), closed)) break;
        right.push(path.pop()!);
        red += "0";
      }
      faces.push([v, path.at(-1)!, right.at(-1)!]);
      let ones = 0;
      for (; right.length > 1; ones++) {
        const name = shielded() ? ["shielded"] : ["black", sides(), Math.min(ones, 3)];
        if (!last && !decide(contexts, name)) break;
        faces.push([v, right.pop()!, right.at(-1)!]);
      }
      red += last ? "100" : "1";
      black += "1".repeat(last ? ones + 2 : ones) + "0";
      degree[path.at(-1)!]++;
      degree[right.at(-1)!]++;
      degree[v] = ones + 2;
      mark[v] = right.length;
      path.push(v);
    }
    faces.push([root, n - 1, root + 1]);
  }
  const kept = faces.filter((face, t) => !lids.includes(t) && !face.some((v) => caps.includes(v)));
  const ids = glue(kept, seams, n), names = [...new Set(ids)].filter((v) => !caps.includes(v));
  const triangles = kept.flat().map((v) => names.indexOf(ids[v]));
  return { red, black, triangles, pointCount: names.length + unused };
}

function glue(faces: number[][], seams: number[], n: number): number[] {
  const edges = faces.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]);
  const present = new Set(edges.map(String));
  const rim = edges.filter(([a, b]) => !present.has(`${b},${a}`));
  let ids = Array.from({ length: n }, (_, v) => v);
  for (let i = 0; i < seams.length; i += 3) {
    for (let [a, b, left] = seams.slice(i); left >= 0; left--) {
      const pair = [ids[a], ids[b]];
      ids = ids.map((id) => pair.includes(id) ? Math.min(...pair) : id);
      a = rim.find(([from]) => from === a)![1];
      b = rim.find(([, to]) => to === b)![0];
    }
  }
  return ids;
}
