import type { Seed } from "../../seeds.ts";
import { encode, written } from "../../support.ts";
import { read } from "../decks/support.ts";
import { scene } from "./samples.ts";

export default async function (): Promise<Seed[]> {
  const { bytes } = await written(await read(scene()), { format: "glb" });
  return [
    { name: "scene.gltf", format: "gltf", bytes: encode(scene()) },
    { name: "written.gltf.glb", format: "glb", bytes },
  ];
}
