import process from "node:process";
import { checkFinite } from "../core/checks.ts";
import { escapeMarkup } from "../core/escape.ts";

const BAR_CHARACTERS = 24;
const REDRAW_MS = 100;
/** A log cannot be redrawn, so it gets a new line this rarely. */
const LOG_MS = 5000;

/**
 * Shows that `done` of `total` (default 1, so a fraction) is done. In a notebook, await it in a
 * loop that awaits nothing else, or the kernel has no turn in which to send the bar.
 */
export type ProgressBar = (done: number, total?: number) => Promise<void>;

interface Jupyter {
  broadcast(type: string, content: object): Promise<void>;
}

interface Screen {
  readonly intervalMs: number;
  draw(fraction: number, status: string): Promise<void> | void;
}

/**
 * A progress bar in a notebook cell, or on standard error elsewhere. It appears at the first call
 * and ends when all is done.
 *
 * ```ts
 * import { readMesh } from "@meshframe/core";
 * import { progressBar } from "@meshframe/core/plot";
 *
 * const mesh = await readMesh("data/bracket.vtu", { onProgress: progressBar("Reading") });
 *
 * const bar = progressBar("Cells");
 * for (let cell = 0; cell < mesh.cellCount; cell++) await bar(cell + 1, mesh.cellCount);
 * ```
 */
export function progressBar(label = ""): ProgressBar {
  const jupyter = findJupyter(), text = String(label).replace(/\p{Cc}/gu, " ");
  const screen = jupyter ? notebookScreen(jupyter, text) : terminalScreen(text);
  const start = performance.now();
  let drawnAt = -Infinity, isOver = false, drawing = Promise.resolve();
  return (done, total = 1) => {
    checkFinite("done", done, 0);
    const fraction = checkFinite("total", total, 0) > done ? done / total : 1;
    const now = performance.now();
    if (isOver || (fraction < 1 && now - drawnAt < screen.intervalMs)) return drawing;
    drawnAt = now;
    isOver = fraction === 1;
    const status = `${Math.floor(100 * fraction)}%, ${((now - start) / 1000).toFixed(1)} s`;
    return drawing = Promise.resolve(screen.draw(fraction, status));
  };
}

function findJupyter(): Jupyter | undefined {
  try {
    return (globalThis as { Deno?: { jupyter?: Jupyter } }).Deno?.jupyter;
  } catch {
    // Outside a notebook, Deno throws when this property is read.
    return undefined;
  }
}

function textBar(label: string, fraction: number, status: string): string {
  const bar = "█".repeat(Math.floor(fraction * BAR_CHARACTERS)).padEnd(BAR_CHARACTERS, "░");
  return `${label} ${bar} ${status}`.trimStart();
}

function notebookScreen(jupyter: Jupyter, label: string): Screen {
  const transient = { display_id: crypto.randomUUID() };
  let type = "display_data";
  return {
    intervalMs: REDRAW_MS,
    draw(fraction, status): Promise<void> {
      const data = {
        "text/plain": textBar(label, fraction, status),
        "text/html": `<div class="tex2jax_ignore mathjax_ignore">${escapeMarkup(label)} ` +
          `<progress value="${fraction}" max="1"></progress> ${status}</div>`,
      };
      const sent = jupyter.broadcast(type, { data, metadata: {}, transient });
      type = "update_display_data";
      return sent;
    },
  };
}

function terminalScreen(label: string): Screen {
  const { stderr } = process;
  return {
    intervalMs: stderr.isTTY ? REDRAW_MS : LOG_MS,
    draw(fraction, status): void {
      const line = textBar(label, fraction, status);
      if (!stderr.isTTY) return void stderr.write(`${line}\n`);
      // A line that wrapped could not be overwritten, so it loses the start of its label.
      stderr.write(`\r${line.slice(1 - (stderr.columns || 80))}\x1b[K${fraction < 1 ? "" : "\n"}`);
    },
  };
}
