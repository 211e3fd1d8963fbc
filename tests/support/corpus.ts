import { join } from "node:path";

const corpus = Deno.env.get("MESHFRAME_CORPUS");

/** The path of a corpus file, such as "vtk-data/post.vtk". */
export function corpusPath(name: string): string {
  return join(corpus!, name);
}

/** What the corpus records about each of its files, by name. */
export function corpusExpectations(): ReturnType<typeof JSON.parse> {
  return JSON.parse(Deno.readTextFileSync(corpusPath("expected.json")));
}

/** A test that needs the corpus, and says that it was skipped when there is none. */
export function corpusTest(name: string, fn: (t: Deno.TestContext) => void | Promise<void>): void {
  const suffix = corpus ? "" : " (skipped: MESHFRAME_CORPUS is not set)";
  Deno.test({ name: name + suffix, ignore: !corpus, fn });
}
