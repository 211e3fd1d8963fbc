import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { resolveLimits } from "../../../lib/core/limits.ts";
import { Source } from "../../../lib/io/source/source.ts";
import { Scanner } from "../../../lib/io/text/scanner.ts";
import { FormatError } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";
import { encode } from "../support.ts";

function scan(text: string): Scanner {
  return new Scanner(new Source("a.txt", encode(text), { limits: resolveLimits(), threads: 1 }));
}

Deno.test("numbers round exactly as Number() rounds them", () => {
  const random = seededRandom(1);
  const words = ["-0", "+.5", "5.", "1e400", "1e-400", "4.9e-324", "1e23", "9007199254740993"];
  words.push("9007199254740992.5", "9007199254740993.000000000001", "1.7976931348623157e308");
  words.push("0." + "0".repeat(400) + "1", "1" + "0".repeat(400), "0e999999999999");
  for (let i = 0; i < 200_000; i++) {
    const range = i % 4 ? 30 : 600;
    const value = (random() + random() / 2 ** 32 - 0.5) *
      10 ** Math.round(range * (random() - 0.5));
    words.push(value.toPrecision(1 + i % 33));
    // Halfway between two doubles.
    if (i % 20 === 0) words.push(`${2 ** 52 + Math.floor(random() * 2 ** 32)}.5`);
  }
  const scanner = scan(words.join(" "));
  for (const word of words) assertStrictEquals(scanner.number("x"), Number(word), word);
});

Deno.test("Fortran's and C's spellings are numbers", () => {
  const values = new Float64Array(9);
  scan("1.0D+03\t2d-1\r\n1.5-100 NaN -nan(ind) 1.#QNAN inf -Infinity -1.#INF").fill(values, "x");
  assertEquals([...values], [1000, 0.2, 1.5e-100, NaN, NaN, NaN, Infinity, -Infinity, -Infinity]);
});

Deno.test("what is no number is refused with its line and byte", () => {
  for (const word of ["1,5", "-", ".", "1e", "1e+", "1.2.3", "0x10", "12abc", "--1"]) {
    const message = `a.txt, line 3 (byte 5): expected a number for x, found "${word}"`;
    for (const target of [new Float64Array(3), new Int32Array(3)]) {
      assertThrows(() => scan(`1\r\n2\r${word} `).fill(target, "x"), FormatError, message);
    }
  }
});

Deno.test("integers are exact or refused", () => {
  const big = new BigInt64Array(3);
  scan("-9223372036854775808 9007199254740993 1e3").fill(big, "x");
  assertEquals([...big], [-(2n ** 63n), 2n ** 53n + 1n, 1000n]);
  const ids = new Int32Array(4);
  scan("2147483647 -3 4.0 5").fill(ids, "x");
  assertEquals([...ids], [2147483647, -3, 4, 5]);
  for (const word of ["2147483648", "4294967297", "1.5", "nan"]) {
    assertThrows(() => scan(`${word} `).fill(new Int32Array(1), "x"), FormatError, "fits Int32");
  }
  assertThrows(() => scan("256 ").fill(new Uint8Array(1), "x"), FormatError, "fits UInt8");
  assertThrows(() => scan("-1").fill(new BigUint64Array(1), "x"), FormatError, "fits UInt64");
});
