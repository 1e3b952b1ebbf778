import { planDeploy } from '#migrate';
import { compileSchema } from '#schema';
import { markRenamed, successorsOf } from './renames.ts';

const stepsOf = (before: string, after: string) => planDeploy(compileSchema(before), compileSchema(after)).steps;
const BEFORE = 'model Post {\n  id Int @id\n  title String?\n}\n';

test.each([
  ['rename_field', 'model Post {\n  id Int @id\n  heading String? @length(max: 9) // shown first\n}\n'],
  ['rename_field', 'model Post { heading String?\n  id Int @id }'],
  ['rename_model', 'model Article {\n  id Int @id\n  title String? // last\n}\n'],
])('a drop and an add become a %s in %j', (kind, after) => {
  const steps = stepsOf(BEFORE, after);
  const drop = steps.find(({ risk }) => risk === 'destructive')!;
  const [successor] = successorsOf(drop, steps);
  const kinds = stepsOf(BEFORE, markRenamed(after, drop, successor!)!).map((step) => step.kind);
  expect(kinds).toContain(kind);
  expect(kinds).not.toContain(drop.kind);
});

test("a mixin's field is left alone, since other models may have it too", () => {
  const after = 'mixin Titled {\n  heading String?\n}\nmodel Post {\n  @use(Titled)\n  id Int @id\n}\n';
  const steps = stepsOf(BEFORE, after);
  const drop = steps.find(({ kind }) => kind === 'drop_field')!;
  expect(markRenamed(after, drop, successorsOf(drop, steps)[0]!)).toBeUndefined();
});
