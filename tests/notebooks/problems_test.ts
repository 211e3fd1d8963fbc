import { assertEquals, assertMatch } from "@std/assert";
import { findProblems } from "../../notebooks/problems.ts";

function judge(outputs: object[], count: number | null = 1) {
  const code = { cell_type: "code", source: ["f()"], execution_count: count, outputs };
  return findProblems(JSON.stringify({ cells: [{ cell_type: "markdown", source: "# A" }, code] }));
}

Deno.test("a notebook is judged by its outputs", () => {
  const stream = (name: string, text: string) => ({ output_type: "stream", name, text: [text] });
  assertEquals(judge([stream("stdout", "Error: only a word")]), []);
  assertEquals(judge([{ output_type: "error", ename: "TypeError", evalue: "no f" }]), [
    "cell 2 threw TypeError: no f",
  ]);
  assertEquals(judge([stream("stderr", "\x1b[31mUncaught\n")]), [
    "cell 2 wrote to stderr: Uncaught",
  ]);
  assertEquals(judge([], null), ["cell 2 did not run"]);
  assertMatch(judge([stream("stdout", "x".repeat(2e6))])[0], /limit/);
});
