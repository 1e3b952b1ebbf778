import { readFileSync } from 'node:fs';
import { variables } from '#config';
import { createProgram } from './program.ts';

const leavesOf = (command, path = []) =>
  command.commands.length === 0
    ? [[path.join(' '), command]]
    : command.commands.flatMap((child) => leavesOf(child, [...path, child.name()]));

const manual = readFileSync('docs/cli.md', 'utf8').split('\n');
const EXPLAINED_ONCE = ['--json', '--tenant', '--limit', '--cursor'];

test.each(leavesOf(createProgram('0.0.0')))(
  '%s has a description, --json, and a row in the manual with its flags',
  (name, command) => {
    expect(command.description()).not.toBe('');
    expect(command.helpInformation()).toContain('--json');
    const rows = manual.filter((line) => new RegExp(`^\\| (\`[^\`]+\`, )*\`${name}[ \`]`).test(line));
    expect(rows).not.toEqual([]);
    const documented = new Set([...EXPLAINED_ONCE, ...(rows.join().match(/--[a-z-]+/g) ?? [])]);
    expect(command.options.map(({ long }) => long).filter((flag) => !documented.has(flag))).toEqual([]);
  },
);

test('the manual has a row for every setting, and for no other', () => {
  const rows = readFileSync('docs/configuration.md', 'utf8').matchAll(/^\| `([A-Z\d_]+)` \|/gm);
  expect(Array.from(rows, ([, name]) => name).toSorted()).toEqual(Object.keys(variables.shape).toSorted());
});
