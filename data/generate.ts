/** `deno task data`: makes the sample meshes again, in the project's Python environment. */
import { fileURLToPath } from "node:url";
import { ensurePython } from "../notebooks/python_env.ts";

const python = await ensurePython(new URL("requirements.txt", import.meta.url));
const script = fileURLToPath(new URL("generate.py", import.meta.url));
Deno.exit((await new Deno.Command(python, { args: [script] }).spawn().status).code);
