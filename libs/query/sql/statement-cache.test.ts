import { compileSchema } from '#schema';
import { CACHED_SQL_LENGTH, STATEMENT_LENGTH } from '../limits.ts';
import { ANONYMOUS, type Principal } from '../principal.ts';
import { planRead } from '../read/plan.ts';
import { compile } from './builder.ts';
import { compileCached } from './statement-cache.ts';

const schema = compileSchema(`
model Post {
  id    Int    @id
  title String
  @@allow("read", title == auth().id || hasRole("editor"))
}`);

function user(id: string, ...roles: string[]): Principal {
  return {
    kind: 'user',
    id,
    email: null,
    claims: {},
    roles: new Set(roles),
    permissions: { allowed: [], denied: [] },
    grants: [],
  };
}

function statement(principal: Principal, query: string) {
  return planRead({ schema, namespace: 'one', principal, cursorKey: Buffer.alloc(32) }, { model: 'post' }, query)
    .statement;
}

test('only the parameters that reach the text are numbered and bound', () => {
  const compiled = compile(schema, ANONYMOUS, (sql) => {
    sql.slot('text', 0);
    const [first, second] = [sql.slot('integer', 1), sql.slot('text', 2)];
    return `SELECT ${second}, ${first}, ${second}, '$1' FROM ${sql.table('Post')}`;
  });
  const input = { principal: ANONYMOUS, values: ['unused', 1, 'two'] };
  expect(compiled.bind('a"b', input)).toEqual({
    text: `SELECT $1::text, $2::integer, $1::text, '$1' FROM "a""b"."Post"`,
    values: ['two', 1],
    prepare: false,
  });
  expect(compiled.bind('other', input)).toMatchObject({
    text: expect.stringContaining('"other"."Post"'),
    prepare: true,
  });
});

test('a shape is compiled once for each outcome of what it decides', () => {
  let compilations = 0;
  const textFor = (principal: Principal) =>
    compileCached(schema, principal, 'shape', (sql) => {
      compilations++;
      return String(sql.decide((someone) => someone.kind === 'user' && someone.roles.has('editor')));
    }).bind('one', { principal, values: [] }).text;

  const principals = [user('a'), user('b', 'editor'), ANONYMOUS, user('c', 'editor', 'other')];
  expect(principals.map(textFor)).toEqual(['false', 'true', 'false', 'true']);
  expect(compilations).toBe(2);
});

test('the statements used least lately make room for new ones', () => {
  const text = 'x'.repeat(STATEMENT_LENGTH.max);
  const fetch = (shape: string) => compileCached(schema, ANONYMOUS, shape, () => text);
  const [stale, busy] = [fetch('stale'), fetch('busy')];
  for (let index = 0; index < CACHED_SQL_LENGTH / text.length; index++) {
    fetch(`filler ${index}`);
    expect(fetch('busy')).toBe(busy);
  }
  expect(fetch('stale')).not.toBe(stale);
  expect(() => compileCached(schema, ANONYMOUS, 'long', () => `${text}x`)).toThrow(/statementLength/);
});

test('requests that differ in values, their order or the caller share a text that holds none of them', () => {
  const first = statement(user('ann'), 'id__gt=41&title__in=x,y&where=contains(title, "DROP") || id in [97, 98]');
  const second = statement(user('bo'), 'where=contains(title,"other")||id in [1]&title__in=z&id__gt=2');
  expect(second.text).toBe(first.text);
  expect(first.text).not.toMatch(/DROP|41|97|ann/);
  expect(first.values).toEqual(['ann', '41', ['x', 'y'], 'DROP', ['97', '98']]);
});

test('a role that settles a policy leaves none of it in the statement', () => {
  expect(statement(user('ann', 'editor'), '').values).toEqual([]);
});
