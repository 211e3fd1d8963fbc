/** Passes each warning on once, though every step of a series may give cause for it. */
export function onceEach(onWarning: (message: string) => void): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) onWarning(message);
    given.add(message);
  };
}
