import { readFileSync } from 'node:fs';
import { TARGET_NAMES } from '../../fuzz/targets/index.ts';
import { Child } from '../../support/child.ts';
import { temporaryFolder } from '../../support/folder.ts';

const SLOW = ['parquet', 'deploy', 'restore'];

async function fuzz(...args: string[]) {
  const child = new Child(process.execPath, [
    'dist/test/fuzz/main.js',
    '--json',
    '--seed',
    'ci',
    '--out',
    temporaryFolder(),
    ...args,
  ]);
  const code = await child.exited;
  if (!child.stdout) throw new Error(child.stderr);
  return { code, targets: JSON.parse(child.stdout).targets };
}

test('a short run finds no fault, and every quick target both accepts and refuses', async () => {
  const cases = TARGET_NAMES.map((name) => `${name}=${SLOW.includes(name) ? 2 : 40}`);
  const { code, targets } = await fuzz(...cases);
  expect(Object.values(targets).flatMap(({ findings }) => findings)).toEqual([]);
  expect(
    TARGET_NAMES.filter((name) => !SLOW.includes(name) && !(targets[name].accepted > 0 && targets[name].refused > 0)),
  ).toEqual([]);
  expect(code).toBe(0);
}, 600_000);

test.concurrent.each([
  ['exception', 'exception', []],
  ['crash', 'crash', ['--shrink-seconds', '0']],
  ['spin', 'hang', ['--shrink-seconds', '0', '--cpu-ms', '200']],
  ['wait', 'hang', ['--shrink-seconds', '0', '--wait-ms', '200']],
  ['heap', 'memory', ['--shrink-seconds', '0', '--megabytes', '200', '--cpu-ms', '60000']],
  ['buffers', 'memory', ['--shrink-seconds', '0', '--megabytes', '200', '--cpu-ms', '60000']],
])('a planted %s is reported as %s, with an input that repeats it', async (fault, kind, flags) => {
  const name = `planted-${fault}`;
  const { code, targets } = await fuzz(`${name}=1`, ...flags);
  const [finding] = targets[name].findings;
  expect([code, finding.kind, finding.case]).toEqual([1, kind, 1]);
  expect(readFileSync(finding.file, 'utf8')).toMatch(flags.length > 0 ? /!/ : /^!$/);
  if (flags.length === 0) expect((await fuzz(name, '--replay', finding.file)).targets[name].outcome.kind).toBe(kind);
});
