const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;
const LINE_MS = 5_000;
const CLEAR_LINE = '\r\u001B[K';

/** Shows on standard error that slow work is going on: a spinner on a terminal, a line now and then in a log. */
export async function withProgress<Result>(label: string, work: () => Promise<Result>): Promise<Result> {
  const { stderr } = process;
  const started = performance.now();
  let frame = 0;
  const show = (): void => {
    const status = `${label} (${Math.floor((performance.now() - started) / 1000)} s)`;
    stderr.write(stderr.isTTY ? `${CLEAR_LINE}${FRAMES[frame++ % FRAMES.length]} ${status}` : `${status}\n`);
  };
  const timer = setInterval(show, stderr.isTTY ? FRAME_MS : LINE_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    if (frame > 0) stderr.write(CLEAR_LINE);
  }
}
