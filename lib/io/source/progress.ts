/** How long a read may keep the event loop waiting, when someone could abort it or watch it. */
const TURN_MS = 20;

/** What all the parts of one read share. */
interface Watcher {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  reported: number;
  lastTurn: number;
}

/** Reports how far one part of a read has come, and stops the read once it is aborted. */
export class Progress {
  readonly #watcher: Watcher;

  private constructor(watcher: Watcher, readonly from: number, readonly to: number) {
    this.#watcher = watcher;
  }

  /** The progress of a whole read. */
  static of({ signal, onProgress }: Pick<Watcher, "signal" | "onProgress"> = {}): Progress {
    return new Progress({ signal, onProgress, reported: -1, lastTurn: performance.now() }, 0, 1);
  }

  get signal(): AbortSignal | undefined {
    return this.#watcher.signal;
  }

  /** The progress of the work between two fractions of this one. */
  part(from: number, to: number): Progress {
    return new Progress(this.#watcher, this.#overall(from), this.#overall(to));
  }

  /** Notes that `fraction` of this part is done, and lets timers run now and then. */
  async reach(fraction: number): Promise<void> {
    const watcher = this.#watcher;
    const { signal, onProgress } = watcher;
    if (!signal && !onProgress) return;
    if (performance.now() - watcher.lastTurn > TURN_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      watcher.lastTurn = performance.now();
    }
    signal?.throwIfAborted();
    const overall = this.#overall(fraction);
    if (overall > watcher.reported) onProgress?.(watcher.reported = overall);
    signal?.throwIfAborted();
  }

  #overall(fraction: number): number {
    return fraction < 1 ? this.from + fraction * (this.to - this.from) : this.to;
  }
}
