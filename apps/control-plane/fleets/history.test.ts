import { planDeploy } from '#migrate';
import { compileSchema } from '#schema';
import { History } from './history.ts';
import { reverseRenames } from './reverse-renames.ts';
import { wavesOf } from './waves.ts';

const item = (fields) => compileSchema(`model Item {\n  id Int @id\n  ${fields}\n}`);

/** Each version is the one it is based on, its fields, and its kind. */
async function route(from, ...versions) {
  const history = new History(
    versions.map(([baseVersion, schemaHash, kind = 'deploy'], at) => {
      return { id: '', kind, version: at + 1, baseVersion, schemaHash, allow: [] };
    }),
    async (fields) => item(fields),
  );
  return (await history.route(from, versions.length)).map(({ version }) => version);
}

describe('a member that is behind', () => {
  const first = [0, 'a Int?'];

  test('passes through every version that the fleet adopted', async () => {
    expect(await route(1, first, [1, 'b Int?'], [2, 'c Int?'])).toEqual([2, 3]);
  });

  test('is spared a version that was rolled back or replaced', async () => {
    expect(await route(1, first, [1, 'b Int?'], [1, 'a Int?', 'rollback'], [3, 'c Int?'])).toEqual([3, 4]);
    expect(await route(1, first, [1, 'b Int?'], [1, 'a Int?\n  b Int?'])).toEqual([3]);
  });

  test('passes through a replaced version only if that alone has the rename', async () => {
    const renamed = 'b Int? @renamed_from("a")';
    expect(await route(1, first, [1, renamed], [1, 'b Int?'])).toEqual([2, 3]);
    expect(await route(1, first, [1, `${renamed} @unique`], [1, renamed])).toEqual([3]);
  });
});

test('reversed renames of models, fields and values lose nothing', () => {
  const older = compileSchema('enum Tone {\n  DIM\n}\nmodel Item {\n  id Int @id\n  tone Tone\n}');
  const newer = compileSchema(
    'enum Tone {\n  DARK @renamed_from("DIM")\n}\nmodel Thing {\n  id Int @id\n  shade Tone @renamed_from("tone")\n  @@renamed_from("Item")\n}',
  );
  const { steps } = planDeploy(newer, reverseRenames(older, newer));
  expect(steps.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['rename_model', 'rename_field']));
  expect(steps.filter(({ risk }) => risk === 'destructive')).toEqual([]);
});

test.each([
  [0, [1], []],
  [2, [1, '10%', 5], [1, 2]],
  [6, [1, '25%'], [1, 2, 2, 3, 3, 3]],
  [2, [], [1, 1]],
])('%i tenants in the waves %j', (count, sizes, waves) => {
  expect(wavesOf(count, sizes)).toEqual(waves);
});
