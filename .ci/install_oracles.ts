/** Installs the Python programs that tests check our results against, and what they link to. */
import { spawnSync } from "node:child_process";
import process from "node:process";
import { ensurePython } from "../notebooks/python_env.ts";

/** What the wheels of Gmsh and VTK expect of the system, by Debian's and Ubuntu's names. */
const LIBRARIES = [
  "libfontconfig1",
  "libgl1",
  "libglu1-mesa",
  "libgomp1",
  "libxcursor1",
  "libxft2",
  "libxinerama1",
  "libxrender1",
];

const python = await ensurePython(new URL("../tests/requirements.txt", import.meta.url));
const load = [python, "-c", "import gmsh, pyarrow, vtk; gmsh.initialize()"];

function succeeds([command, ...args]: string[], stdio: "ignore" | "inherit" = "ignore"): boolean {
  return spawnSync(command, args, { stdio }).status === 0;
}

function installLibraries(): void {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo", "-n"];
  const apt = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"];
  const missing = LIBRARIES.filter((name) => !succeeds(["dpkg", "-s", name]));
  if (missing.length === 0 || !succeeds([...apt, "--version"])) return;
  succeeds([...apt, "update"], "inherit");
  succeeds([...apt, "install", "-y", "--no-install-recommends", ...missing], "inherit");
}

if (!succeeds(load)) {
  installLibraries();
  if (!succeeds(load, "inherit")) {
    console.error(`Gmsh, VTK or pyarrow does not load. They need ${LIBRARIES.join(" ")}.`);
    Deno.exit(1);
  }
}
