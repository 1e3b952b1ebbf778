import { printable } from './output.ts';

export type Report = (detail: string) => void;

export interface Progress {
  readonly message: string;
  readonly done?: number;
  readonly total?: number;
}

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;
const LINE_MS = 5_000;
const CLEAR_LINE = '\r\u001B[K';

/** Shows on standard error that slow work is going on: a spinner on a terminal, a line now and then in a log. */
export async function withProgress<Result>(label: string, work: (report: Report) => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  const started = performance.now();
  let activity = label;
  let frame = 0;
  const status = (): string => `${printable(activity)} (${Math.floor((performance.now() - started) / 1000)} s)`;
  const spin = (): void => {
    // A line that wraps cannot be cleared.
    const line = `${FRAMES[frame++ % FRAMES.length]} ${status()}`.slice(0, (stderr.columns || 80) - 1);
    stderr.write(CLEAR_LINE + line);
  };
  const timer = stderr.isTTY ? setInterval(spin, FRAME_MS) : setInterval(() => stderr.write(`${status()}\n`), LINE_MS);
  try {
    return await work((detail) => {
      activity = `${label}: ${detail}`;
    });
  } finally {
    clearInterval(timer);
    if (frame > 0) stderr.write(CLEAR_LINE);
  }
}

/** Work is counted in units that mean nothing to the reader, such as a table's pages. */
export function describeProgress({ message, done = 0, total }: Progress): string {
  return total ? `${message}, ${Math.min(100, Math.floor((100 * done) / total))}%` : message;
}
