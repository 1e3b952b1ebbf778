import { symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Child } from '../../support/child.ts';
import { shared, temporaryFolder } from '../../support/index.ts';
import { blocksOf } from './examples.ts';

/** An `sh` block, and the `text` block that shows what it prints. */
export interface Step {
  readonly commands: string;
  readonly shown: string | undefined;
}

export interface Transcript {
  /** What each step printed, on either stream. */
  readonly outputs: string[];
  /** The commands whose exit code was not 0. */
  readonly failed: string[];
}

const DEFAULT_RUNTIME = '127.0.0.1:4001';
const END_OF_STEP = '\f';

export function stepsOf(page: string): Step[] {
  const outputs = blocksOf(page, 'text');
  return blocksOf(page, 'sh').map(({ text, line }, index, blocks) => ({
    commands: text,
    shown: outputs.find((output) => output.line > line && output.line < (blocks[index + 1]?.line ?? Infinity))?.text,
  }));
}

/**
 * Types the steps word for word into one shell, in a folder that looks like a clone where `npm start` runs. The
 * server is the shared one: the CLI finds it through `.terrace`, and `.curlrc` leads the default port to it.
 */
export async function follow(steps: readonly Step[]): Promise<Transcript> {
  const folder = temporaryFolder();
  const runtime = new URL(shared.runtimeUrl).host;
  for (const name of ['bin', 'examples']) symlinkSync(resolve(name), join(folder, name));
  symlinkSync(shared.dataDir, join(folder, '.terrace'));
  // Any other address leads nowhere, so a slip in a page never reaches a real server.
  writeFileSync(
    join(folder, '.curlrc'),
    `connect-to = ${DEFAULT_RUNTIME}:${runtime}\nconnect-to = ::127.0.0.1:0\nsilent\n`,
  );
  const script = [
    'exec 3>&2 2>&1; set -o pipefail; shopt -s expand_aliases',
    `trap 'echo "$BASH_COMMAND" >&3' ERR`,
    ...steps.map(({ commands }) => `${commands}printf '${END_OF_STEP}'`),
  ];
  writeFileSync(join(folder, 'steps.sh'), script.join('\n'));

  const shell = new Child('bash', ['steps.sh'], { cwd: folder, env: { PATH: process.env.PATH, HOME: folder } });
  await shell.exited;
  // Slow work says every few seconds that it is still going.
  const printed = shell.stdout.replaceAll(/^.* \(\d+ s\)\n/gm, '').replaceAll(runtime, DEFAULT_RUNTIME);
  return { outputs: printed.split(END_OF_STEP), failed: shell.stderr.split('\n').filter(Boolean) };
}

/** Matches the output that a page shows. `...` stands for any text in a line, and alone on one for any lines. */
export function asShown(shown: string): RegExp {
  const literal = (text: string) => text.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&').replaceAll(/ +/g, ' +');
  const lines = shown.trimEnd().split('\n');
  const patterns = lines.map((line) =>
    line === '...' ? '(?:.*\\n)*' : `${line.split('...').map(literal).join('.*')}(?:\\n|$)`,
  );
  return new RegExp(`^${patterns.join('')}\\s*$`);
}
