import { open, rm } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import type { Call } from '../remote/control-plane.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';

export interface DownloadOptions extends OutputOptions {
  readonly output?: string;
}

export function downloading(command: Command): Command {
  return command.option('-o, --output <file>', 'write to this new file instead of standard output');
}

export async function download(options: DownloadOptions, path: string, query?: Call['query']): Promise<void> {
  return receive(options, await connect().download(path, { query }));
}

export async function receive(options: DownloadOptions, body: Readable): Promise<void> {
  const { output } = options;
  try {
    if (output === undefined) return await pipeline(body, process.stdout, { end: false }).catch(unlessUnread);
    const bytes = await withProgress(`Writing ${output}`, () => save(body, output));
    print(options, { file: output, bytes }, `Wrote ${counted(bytes, 'byte')} to ${output}.`);
  } finally {
    body.destroy();
  }
}

/** An export may be the only copy of purged data, so none is overwritten, and half of one is not left behind. */
async function save(body: NodeJS.ReadableStream, file: string): Promise<number> {
  const handle = await open(file, 'wx', 0o600).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'EEXIST' ? new Error(`${file} exists already, and was left as it is.`) : error;
  });
  const target = handle.createWriteStream();
  try {
    await pipeline(body, target);
    return target.bytesWritten;
  } catch (cause) {
    await rm(file, { force: true });
    return incomplete(cause);
  }
}

/** A reader such as `head` may have had enough. */
function unlessUnread(cause: NodeJS.ErrnoException): void {
  if (cause.code !== 'EPIPE') incomplete(cause);
}

function incomplete(cause: unknown): never {
  throw new Error('The download broke off before its end.', { cause });
}
