import type { Seed } from "../../seeds.ts";
import { netcdf, PLATE, POLYTOPES } from "./samples.ts";

export default function (): Seed[] {
  return [
    { name: "plate-cdf1.exo", format: "exo", bytes: netcdf(PLATE, 1) },
    { name: "plate-cdf5.exo", format: "exo", bytes: netcdf(PLATE, 5) },
    { name: "polytopes.exo", format: "exo", bytes: netcdf(POLYTOPES) },
  ];
}
