/** The option by which a caller hears of what a call has passed over. */
export interface WarningOptions {
  /** Told of whatever the call leaves out, repairs or ignores. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

export function warn({ onWarning }: WarningOptions, message: string): void {
  (onWarning ?? console.warn)(message);
}
