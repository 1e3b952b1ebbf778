import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../support/index.ts';
import { origins } from './checkout.fixture.ts';

const repository = temporaryFolder();
const git = (...args: string[]) =>
  execFileSync(
    'git',
    ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false', ...args],
    {
      cwd: repository,
      encoding: 'utf8',
    },
  ).trim();
const commit = () => (git('commit', '--quiet', '--allow-empty', '--message', 'Change'), git('rev-parse', 'HEAD'));

git('init', '--quiet');
const [first, head] = [commit(), commit()];
const LOST = `${'0'.repeat(39)}1 0.1.0`;

test('the commit that is asked for comes first, then the releases, and then HEAD', () => {
  const releases = `# Releases.\n${LOST}\n${first} 0.2.0\n`;
  expect(origins(releases, 'HEAD~1', repository)).toEqual([{ name: 'HEAD~1', commit: first }]);
  expect(origins(releases, undefined, repository).map((each) => each.commit)).toEqual([undefined, first]);
  expect(origins('# Releases.\n', undefined, repository)).toEqual([{ name: 'HEAD', commit: head }]);
  expect(() => origins('', 'nowhere', repository)).toThrow('no such commit');
});

test('a copy with no history tries its own build, even inside another repository', () => {
  const copy = join(repository, 'copy');
  mkdirSync(copy);
  expect(origins(LOST, undefined, copy)).toEqual([
    { name: LOST, commit: undefined },
    { name: 'this build', commit: null },
  ]);
});
