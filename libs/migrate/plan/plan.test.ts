import { compileSchema } from '#schema';
import { COMPARED_PAIRS } from '../limits.ts';
import { planDeploy } from './plan.ts';

const model = (name, ...lines) => `model ${name} {\n  id Int @id\n  ${lines.join('\n  ')}\n}\n`;
const post = (...lines) => model('Post', ...lines);
const withLevel = (...values) => `${post('level Level')}enum Level {\n  ${values.join('\n  ')}\n}`;
const tagged = (name, ...lines) => model(name, 'tags Tag[]', ...lines) + model('Tag', `posts ${name}[]`);
const plan = (from, to) => planDeploy(compileSchema(from), compileSchema(to));

test.each([
  ['comments, order and validators', post('a Int', 'b Int'), post('/// B.', 'b Int @range(min: 1)', 'a Int'), []],
  ['a new model', '', post(), ['create_model safe']],
  ['a dropped model', post(), '', ['drop_model destructive']],
  ['an optional field', post(), post('a Int?'), ['add_field safe']],
  ['a defaulted field', post(), post('a Int @default(1)'), ['add_field safe']],
  ['a required field', post(), post('a Int'), ['add_field breaking']],
  ['a backfill', post(), post('a Int? @backfill(id)'), ['add_field safe', 'backfill safe']],
  ['a stale backfill', post('a Int @backfill(id)'), post('a Int @backfill(id + 1)'), []],
  ['a field made required', post('a Int?'), post('a Int'), ['require_field breaking']],
  ['a field made optional', post('a Int'), post('a Int?'), ['relax_field safe']],
  ['another default', post('a Int @default(1)'), post('a Int @default(2)'), ['set_default safe']],
  ['a longer text', post('a String @db.VarChar(5)'), post('a String @db.VarChar(9)'), ['convert_field safe']],
  ['a rename', post('a Int'), post('b Int @renamed_from("a")'), ['rename_field breaking']],
  ['a rename by @map', post('a Int'), post('b Int @map("a")'), ['rename_field breaking']],
  ['another @map', post('a Int'), post('a Int @map("b")'), ['rename_column safe']],
  ['a hint that names nothing', post('b Int'), post('b Int @renamed_from("a")'), []],
  [
    'a stale hint and its namesake',
    post('b Int @renamed_from("a")'),
    post('b Int @renamed_from("a")', 'a Int?'),
    ['add_field safe'],
  ],
  ['a hint between two fields that stay', post('a Int', 'b Int'), post('a Int', 'b Int @renamed_from("a")'), []],
  [
    'a chain of hints between fields that stay',
    post('a Int', 'b Int', 'c Int'),
    post('a Int @renamed_from("b")', 'b Int', 'c Int @renamed_from("a")'),
    [],
  ],
  [
    'two fields that swap their names',
    post('a Int', 'b Int'),
    post('a Int @renamed_from("b")', 'b Int @renamed_from("a")'),
    ['rename_field breaking', 'rename_field breaking'],
  ],
  [
    'a rename over a field',
    post('a Int', 'b Int'),
    post('b Int @renamed_from("a")'),
    ['rename_field breaking', 'drop_field destructive'],
  ],
  ['an enum value more', withLevel('A'), withLevel('A', 'B'), ['set_enum_values safe']],
  ['an enum value less', withLevel('A', 'B'), withLevel('A'), ['set_enum_values breaking']],
  ['enum values in another order', withLevel('A', 'B'), withLevel('B', 'A'), []],
  ['a search', post('a String'), post('a String', '@@search([a])'), ['add_index safe']],
  [
    'an index with another name',
    post('a Int', '@@index([a])'),
    post('a Int', '@@index([a], map: "by_a")'),
    ['rename_index safe'],
  ],
  [
    'an index in another order',
    post('a Int', '@@index([a])'),
    post('a Int', '@@index([a(sort: Desc)])'),
    ['drop_index safe', 'add_index safe'],
  ],
  [
    'another check',
    post('@@check(id > 0, "No")'),
    post('@@check(id > 1, "No")'),
    ['drop_check safe', 'add_check safe'],
  ],
  ['another key', post('a Int @unique'), 'model Post {\n id Int\n a Int @unique\n}', ['drop_index breaking']],
])('%s', (_, from, to, steps) => {
  expect(plan(from, to).steps.map(({ kind, risk }) => `${kind} ${risk}`)).toEqual(steps);
});

test('a join table follows its model through a rename that turns it round', () => {
  const { steps } = plan(tagged('Post'), tagged('Zine', '@@renamed_from("Post")'));
  expect(steps.filter(({ risk }) => risk !== 'safe').map(({ summary }) => summary)).toEqual(['Rename Post to Zine']);
  expect(steps.filter(({ kind }) => kind === 'rename_column')).toHaveLength(2);
});

test.each([
  [post('name String', 'age Int'), post('title String', 'age Int'), '@renamed_from("name")'],
  [post('a Int'), model('Article', 'a Int'), '@@renamed_from("Post")'],
  [withLevel('LOW', 'HIGH'), withLevel('MINOR', 'HIGH'), '@renamed_from("LOW")'],
])('a drop and an add that look like a rename suggest a hint (%#)', (from, to, hint) => {
  expect(plan(from, to).warnings).toEqual([{ code: 'possible_rename', message: expect.stringContaining(hint) }]);
});

test('a value is suggested once, however many fields have its enum', () => {
  const twice = (value) => model('Draft', 'level Level') + withLevel(value, 'HIGH');
  expect(plan(twice('LOW'), twice('MINOR')).warnings).toHaveLength(1);
});

test('the search for renames passes over what would take too many comparisons', () => {
  const fields = (stem, count) => post(...Array.from({ length: count }, (_, n) => `${stem}${n} Int?`));
  const most = Math.floor(Math.sqrt(COMPARED_PAIRS));
  expect(plan(fields('a', most), fields('b', most)).warnings).toHaveLength(most);
  expect(plan(fields('a', most + 1), fields('b', most + 1)).warnings).toEqual([]);
});

test('a drop and an add that have nothing in common suggest nothing', () => {
  expect(plan(post('name String'), post('views Int?')).warnings).toEqual([]);
});

test('changed rules and exposure are listed', () => {
  const { policies } = plan(
    post('a Int @writeonly', '@@allow("read", id > 0)'),
    post('a Int', '@@allow("read", true)'),
  );
  expect(policies).toEqual([
    { change: 'removed', model: 'Post', rule: '@@allow("read", id > 0)' },
    { change: 'removed', model: 'Post', field: 'a', rule: '@writeonly' },
    { change: 'added', model: 'Post', rule: '@@allow("read", true)' },
  ]);
});
