import { decodeTwoWords, encodeTwoWords, TwoWords } from "../mod.ts";
import { meshOf, randomSphere, Sphere, torus } from "../tests/codec/support.ts";

const n = 250_000, stack = new Sphere(n);
while (stack.vertexCount < n) stack.split(0);

const shapes = {
  random: randomSphere(n, 1),
  stacked: meshOf(stack.triangles),
  torus: meshOf(torus(500, 500)),
};
for (const [shape, mesh] of Object.entries(shapes)) {
  const { words } = encodeTwoWords(mesh), bytes = words.toBytes();
  const group = `two words, 250k vertices, ${shape}`;
  Deno.bench("encode", { group }, () => void encodeTwoWords(mesh));
  Deno.bench("decode", { group }, () => void decodeTwoWords(words));
  Deno.bench("to bytes", { group }, () => void words.toBytes());
  Deno.bench("from bytes", { group }, () => void TwoWords.fromBytes(bytes));
}
