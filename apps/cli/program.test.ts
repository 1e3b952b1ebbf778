import { readFileSync } from 'node:fs';
import { variables } from '#config';
import { createProgram } from './program.ts';

const leavesOf = (command, path = []) =>
  command.commands.length === 0
    ? [[path.join(' '), command]]
    : command.commands.flatMap((child) => leavesOf(child, [...path, child.name()]));

test.each(leavesOf(createProgram('0.0.0')))(
  '%s has a description, --json and a place in the manual',
  (name, command) => {
    expect(command.description()).not.toBe('');
    expect(command.helpInformation()).toContain('--json');
    expect(readFileSync('docs/cli.md', 'utf8')).toMatch(new RegExp(`\`${name}[ \`]`));
  },
);

test('the manual has a row for every setting, and for no other', () => {
  const rows = readFileSync('docs/configuration.md', 'utf8').matchAll(/^\| `([A-Z_]+)` \|/gm);
  expect(Array.from(rows, ([, name]) => name).toSorted()).toEqual(Object.keys(variables.shape).toSorted());
});
