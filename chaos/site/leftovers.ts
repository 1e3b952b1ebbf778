import { spawn, type ChildProcess } from 'node:child_process';
import { afterFile, temporaryFolder } from '../../test/support/index.ts';

// Cleanups cover every ending but a SIGKILL of the run itself. For that, a shell waits on a pipe from this process.

/** Runs `script` if this process ends before the returned function is called. */
function ifOrphaned(script: string, argument: string): () => void {
  const shell = spawn('/bin/sh', ['-c', `read -r _ || { ${script}; }`, argument], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return () => void shell.kill();
}

export function endWithRun(child: ChildProcess): void {
  if (child.pid !== undefined) child.once('exit', ifOrphaned('kill -KILL "$0"', String(child.pid)));
}

/** Puts every temporary file of this process and its children into one folder, which goes when the run does. */
export function confineTemporaryFiles(): void {
  let callOff = (): void => undefined;
  afterFile(() => callOff());
  process.env.TMPDIR = temporaryFolder();
  // PostgreSQL needs a moment to notice, and to stop writing.
  callOff = ifOrphaned('sleep 3; rm -rf "$0"', process.env.TMPDIR);
}
