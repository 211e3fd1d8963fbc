import { Mesh, writeTable } from "../../../../mod.ts";
import { type Seed, writtenSeed } from "../../seeds.ts";

export default async function (): Promise<Seed[]> {
  const { points } = Mesh.from({ positions: Array.from({ length: 90 }, (_, i) => i % 7) })
    .withPointField("heat", (x, y) => x * y)
    .withPointField("label", Array.from({ length: 30 }, (_, i) => i % 4 ? `p${i % 3}` : null));
  const seed = await writtenSeed("points.parquet", "parquet", (path) => writeTable(path, points));
  return [{ ...seed, companions: undefined }];
}
