import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { binary, TEXT } from "./samples.ts";

export default function (): Seed[] {
  return [encode(TEXT), binary(1, false), binary(4, true)]
    .map((bytes, k) => ({ name: `${k}.medit`, format: "medit", bytes }));
}
