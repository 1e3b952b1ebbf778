import { readFileSync } from 'node:fs';
import { checkSchema, formatSchema } from '#schema';
import { blocksOf } from './examples.ts';
import { asShown, follow, stepsOf, type Step } from './terminal.ts';

const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8');
const tutorial = read('docs/tutorial.md');

async function expectToWork(steps: Step[], failing: string[] = []) {
  const { outputs, failed } = await follow(steps);
  const checked = steps.flatMap(({ shown }, index) => (shown ? [{ shown, output: outputs[index] }] : []));
  expect(checked).not.toHaveLength(0);
  for (const { shown, output } of checked) expect(output).toMatch(asShown(shown));
  expect(failed).toEqual(failing.map((command) => expect.stringContaining(command)));
}

test("the README's first screen gets a request answered", async () => {
  const [start, requests] = stepsOf(read('README.md'));
  expect(start!.commands).toMatch(/^npm start /);
  await expectToWork([requests!]);
});

test(
  'the tutorial prints what it shows, and only its dry run fails',
  () => expectToWork(stepsOf(tutorial), ['--dry-run']),
  240_000,
);

test("the tutorial's schemas are the files that it deploys", () => {
  const [first = '', second = ''] = ['v1', 'v2'].map((name) => read(`examples/tutorial/${name}.terrace`));
  const only = (sign: string, source: string, other: string) =>
    source.split('\n').flatMap((line) => (other.split('\n').includes(line) ? [] : [`${sign}${line}\n`]));

  expect(blocksOf(tutorial, 'prisma')[0]!.text).toBe(first);
  expect(blocksOf(tutorial, 'diff')[0]!.text).toBe([...only('-', first, second), ...only('+', second, first)].join(''));
  for (const source of [first, second]) {
    expect(checkSchema(source).diagnostics).toEqual([]);
    expect(formatSchema(source)).toBe(source);
  }
});
