import { compileSchema, modelNamed, parseCondition } from './index.ts';

const schema = compileSchema(`
  enum Status { DRAFT LIVE }
  model User { id String @id  posts Post[] }
  model Post {
    id Int @id  title String  status Status  tags String[]  at DateTime  authorId String  secret String @server_only
    author User @relation(fields: [authorId], references: [id])
  }`);
const parse = (text: string) => parseCondition(schema, modelNamed(schema, 'Post'), text).expression;
const meaning = (text: string) => JSON.stringify(parse(text), (key, value) => (key === 'span' ? undefined : value));

test.each([
  ['id != 1', '!(id == 1)'],
  ['author == auth()', 'author.id == auth().id'],
  ['auth() == null', '!(auth() != null)'],
  ['status == LIVE', 'status == Status.LIVE'],
  ['"LIVE" == status', 'LIVE == status'],
  ['contains(tags, "a")', "'a' in tags"],
  ['at > "2026-03-01T02:00:00+02:00"', 'at > "2026-03-01"'],
  ['id == 1e3', 'id == 1000'],
  ['id - 1 - 2 * 3 > 0 || true && false', '((id - 1) - (2 * 3)) > 0 || (true && false)'],
])('%s means %s', (text, same) => {
  expect(meaning(text)).toBe(meaning(same));
});

test('a long number keeps every digit', () => {
  const value = '92233720368547758070';
  expect(parse(`id < ${value}`)).toMatchObject({ right: { value, type: { scalar: 'Decimal' } } });
});

test('a grant is scoped to the model that its field identifies', () => {
  expect(parse('hasGrant("owner", authorId)')).toMatchObject({ model: 'User' });
  expect(parse('hasGrant("owner", id)')).toMatchObject({ model: 'Post' });
});

test.each([
  ['', /the text ends/],
  ['id = 1', /Compare with "=="/],
  ['id == 1;', /found ";"/],
  ['titel == "a"', /Did you mean "title"/],
  ['secre == "a"', /no field "secre"\.$/],
  ['status == LIV', /Did you mean "LIVE"/],
  ['id == "a"', /Int cannot be compared with String/],
  ['title', /Expected a condition/],
  ['title == "\\u0000"', /NUL/],
  ['author.posts.id == 1', /is a list/],
  ['before().id == 1', /post-update/],
  [`${'!'.repeat(5000)}true`, /expressionDepth/],
  [`${'author.posts?[true] && '.repeat(17)}true`, /expressionRelations/],
  ['id == 1e99999', /numberDigits/],
])('refusal %#', (text, message) => {
  expect(() => parse(text)).toThrow(expect.objectContaining({ status: 400, message: expect.stringMatching(message) }));
});
