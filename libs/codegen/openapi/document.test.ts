import { Validator } from '@seriousme/openapi-schema-validator';
import { compileSchema, EMPTY_SCHEMA, type Schema } from '#schema';
import { openApiBody, openApiHead, type ApiOptions } from './document.ts';

function documentOf(schema: Schema, options?: ApiOptions) {
  const head = openApiHead({ title: 'shop', version: '1', serverUrl: '/' });
  return JSON.parse([head, ...openApiBody(schema, options)].join(''));
}

const schema = compileSchema(String.raw`
/// Someone who writes.
model Author {
  id       Int      @id @default(autoincrement())
  /// As printed.
  name     String   @db.VarChar(50) @length(min: 2) @starts_with("a.") @non_blank
  email    String?  @email @pii
  handle   String   @regex("(?i)^[a-z]+$") @default("anon")
  password String   @writeonly @default("hunter2")
  salary   Decimal  @allow("read", auth() != null) @range(min: 0, max: 12345678901234567890)
  limit    Int      @range(min: 0, max: 9) @multiple_of(3)
  tags     String[] @length(max: 3)
  revision Int      @version
  posts    Post[]
  @@soft_delete
}
model Post {
  authorId Int
  slug     String
  author   Author @relation(fields: [authorId], references: [id])
  @@id([authorId, slug])
  @@route("posts")
  @@audit(false)
}`);
const document = documentOf(schema);
const { schemas, parameters } = document.components;

test.each([
  ['a schema', document],
  ['one tag', documentOf(schema, { tag: 'Post' })],
  ['no schema', documentOf(EMPTY_SCHEMA)],
])('the document of %s is valid OpenAPI 3.1', async (_, candidate) => {
  expect(await new Validator().validate(structuredClone(candidate))).toEqual({ valid: true });
});

test('routes follow the model', () => {
  expect(Object.keys(document.paths)).toEqual([
    '/api/author',
    '/api/author/{id}',
    '/restore/author/{id}',
    '/aggregate/author',
    '/history/author/{id}',
    '/api/author/{id}/posts',
    '/api/author/{id}/posts/{relatedId}',
    '/api/posts',
    '/api/posts/{id}',
    '/aggregate/posts',
    '/api/posts/{id}/author',
    '/api/posts/{id}/author/{relatedId}',
    '/import',
    '/import/{model}',
    '/import/{model}/{relation}',
    '/export/{model}',
    '/export/{model}/{relation}',
    '/batch',
    '/permissions/{model}',
    '/permissions/{model}/{id}',
  ]);
});

test('validators become keywords, or else words', () => {
  expect(schemas['Author.Create'].properties).toMatchObject({
    name: { description: 'As printed.', minLength: 2, maxLength: 50, pattern: '^a\\.', allOf: [{ pattern: '\\S' }] },
    email: { type: ['string', 'null'], format: 'email' },
    handle: { default: 'anon', description: 'It must match the RE2 pattern `(?i)^[a-z]+$`.' },
    salary: { description: 'At least 0. At most 12345678901234567890.' },
    limit: { minimum: 0, maximum: 9, multipleOf: 3 },
    tags: { type: 'array', maxItems: 3 },
  });
  expect(schemas['Author.Create'].required).toEqual(['name', 'salary', 'limit']);
});

test('exposure decides where a field appears', () => {
  expect(schemas.Author).toMatchObject({
    description: 'Someone who writes.',
    properties: { salary: { type: ['string', 'null'] }, revision: { readOnly: true }, email: { 'x-pii': true } },
  });
  expect(schemas['Author.Create'].properties.password).toEqual({ type: 'string', writeOnly: true });
  expect(schemas.Author.properties).not.toHaveProperty('password');
  expect(parameters['Author.filter'].schema.properties).not.toHaveProperty('password');
  expect(schemas['Author.Patch'].properties).not.toHaveProperty('revision');
});

test('neither rules nor private defaults are published', () => {
  expect(JSON.stringify(document)).not.toMatch(/hunter2|auth\(\)/);
});

test('a field named like a parameter is filtered with __eq', () => {
  expect(Object.keys(parameters['Author.filter'].schema.properties).filter((name) => name.startsWith('limit'))).toEqual(
    ['limit__eq'],
  );
});

describe('with many models in a ring', () => {
  function ring(size: number): Schema {
    const fields = Array.from({ length: 20 }, (_, index) => `field${index} String?`).join('\n');
    const models = Array.from(
      { length: size },
      (_, index) => `model M${index} {
        id Int @id
        ${fields}
        nextId Int
        next M${(index + 1) % size} @relation(fields: [nextId], references: [id])
        previous M${(index + size - 1) % size}[]
      }`,
    );
    return compileSchema(models.join('\n'));
  }
  const [small, large] = [ring(10), ring(100)];
  const sizeOf = (of: Schema, options?: ApiOptions) => [...openApiBody(of, options)].join('').length;

  test('the document grows in proportion, to under 8 MB for 300 models', () => {
    expect(sizeOf(large)).toBeLessThan(Math.min(sizeOf(small) * 10.5, 8_000_000 / 3));
  });

  test('one tag does not grow at all', () => {
    expect(sizeOf(large, { tag: 'M5' })).toBe(sizeOf(small, { tag: 'M5' }));
  });
});
