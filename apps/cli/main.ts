import { CommanderError } from 'commander';
import { createProgram } from './program.ts';
import { reportFailure } from './terminal/failure.ts';
import { packageVersion } from './version.ts';

const USAGE_ERROR = 2;

export async function main(argv: readonly string[]): Promise<void> {
  // A reader such as `head` may leave early, which is no failure of ours.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  const json = argv.includes('--json');
  try {
    await createProgram(packageVersion()).parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      // Commander has written the help or the complaint already.
      if (error.exitCode === 0) return;
      if (json) reportFailure(error, { json });
      process.exitCode = USAGE_ERROR;
    } else {
      reportFailure(error, { json });
      process.exitCode = 1;
    }
  }
}
