import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { invocation, shellWord } from '../terminal/invocation.ts';
import { print, type OutputOptions } from '../terminal/output.ts';
import { packageFile } from '../version.ts';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .argument('[folder]', 'where to put it', '.')
    .description('write an example schema to start from')
    .action(init);
}

async function init(folder: string, options: OutputOptions): Promise<void> {
  const file = join(folder, 'schema.terrace');
  await mkdir(folder, { recursive: true });
  try {
    await writeFile(file, await readFile(packageFile('examples/starter.terrace')), { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw new Error(`${file} exists already, and was left as it is.`);
  }
  const next = [`${invocation()} tenant create demo`, `${invocation()} deploy ${shellWord(file)} --tenant demo`];
  print(options, { file }, `Wrote ${file}. To serve it:\n\n  ${next.join('\n  ')}`);
}
