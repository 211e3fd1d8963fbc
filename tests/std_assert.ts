// The part of @std/assert that the tests use, over node:assert, so that they run without JSR.
import nodeAssert from "node:assert/strict";

type ErrorClass<E extends Error> = abstract new (...args: never[]) => E;

export function assert(condition: unknown, message = "Expected a truthy value"): asserts condition {
  nodeAssert.ok(condition, message);
}

export function assertFalse(condition: unknown, message = "Expected a falsy value"): void {
  nodeAssert.ok(!condition, message);
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  withContext(message, () => nodeAssert.deepEqual(actual, expected));
}

export function assertNotEquals<T>(actual: T, expected: T, message?: string): void {
  withContext(message, () => nodeAssert.notDeepEqual(actual, expected));
}

export function assertStrictEquals<T>(actual: unknown, expected: T, message?: string): void {
  withContext(message, () => nodeAssert.equal(actual, expected));
}

export function assertAlmostEquals(
  actual: number,
  expected: number,
  tolerance = Math.abs(expected) * 1e-7,
  message = "",
): void {
  if (Object.is(actual, expected) || Math.abs(actual - expected) <= tolerance) return;
  nodeAssert.fail(`Expected ${actual} to be within ${tolerance} of ${expected} ${message}`);
}

export function assertStringIncludes(actual: string, expected: string, message = ""): void {
  nodeAssert.ok(actual.includes(expected), `Expected "${actual}" to hold "${expected}" ${message}`);
}

export function assertMatch(actual: string, expected: RegExp, message?: string): void {
  withContext(message, () => nodeAssert.match(actual, expected));
}

export function assertThrows<E extends Error = Error>(
  action: () => unknown,
  Class?: ErrorClass<E>,
  includes?: string,
): E {
  try {
    action();
  } catch (error) {
    return checkError(error, Class, includes);
  }
  nodeAssert.fail("Expected the function to throw");
}

export async function assertRejects<E extends Error = Error>(
  action: () => PromiseLike<unknown>,
  Class?: ErrorClass<E>,
  includes?: string,
): Promise<E> {
  // Like the real package, this counts a synchronous throw as a failure.
  const error = await action().then(
    () => nodeAssert.fail("Expected the promise to reject"),
    (error) => error,
  );
  return checkError(error, Class, includes);
}

function checkError<E extends Error>(error: unknown, Class?: ErrorClass<E>, includes = ""): E {
  if (Class && !(error instanceof Class)) {
    throw new Error(`Expected a ${Class.name}, found ${error}`, { cause: error });
  }
  assertStringIncludes((error as E).message ?? "", includes);
  return error as E;
}

function withContext(message: string | undefined, check: () => void): void {
  try {
    check();
  } catch (error) {
    if (message) (error as Error).message = `${message}: ${(error as Error).message}`;
    throw error;
  }
}
