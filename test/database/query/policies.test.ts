import { Problem } from '#problem';
import {
  ANONYMOUS,
  planAggregate,
  planRead,
  rowExpressionSql,
  type Principal,
  type Read,
  type ResultRow,
  type User,
} from '#query';
import { compileSchema, modelNamed, parseCondition } from '#schema';
import { fenceName, qualifyRoutine } from '#system-tables';
import { scratchStore } from '../../support/index.ts';

const source = (rules) => `
auth Principal {
  level Int?
}
model Task {
  id       Int      @id
  owner    String?
  size     Int?
  done     Boolean?
  parentId Int?
  parent   Task?    @relation("tree", fields: [parentId], references: [id])
  children Task[]   @relation("tree")
  @@soft_delete
  ${rules}
}`;

function user(id: string, rest: Partial<User> = {}): User {
  return {
    kind: 'user',
    id,
    email: null,
    claims: {},
    roles: new Set(),
    permissions: { allowed: ['task.*'], denied: [] },
    grants: [],
    ...rest,
  };
}

let store;

beforeAll(async () => {
  store = await scratchStore();
  await store.database.query({
    text: `CREATE TABLE ${store.namespace}."Task" (
      id integer PRIMARY KEY, owner text, size integer, done boolean, "parentId" integer, "deletedAt" timestamptz)`,
  });
});

async function load(tasks) {
  await store.database.query({ text: `DELETE FROM ${store.namespace}."Task"` });
  await store.database.query({
    text: `INSERT INTO ${store.namespace}."Task" SELECT * FROM json_populate_recordset(NULL::${store.namespace}."Task", $1)`,
    values: [JSON.stringify(tasks.map((task) => ({ ...task, deletedAt: task.deleted ? '2026-01-01' : null })))],
  });
}

async function deploy(rules: string) {
  const schema = compileSchema(source(rules));
  await store.database.query({
    text: `CREATE OR REPLACE FUNCTION ${qualifyRoutine(store.namespace, fenceName(schema.hash))}() RETURNS boolean IMMUTABLE RETURN true`,
  });
  return (principal: Principal) => ({ schema, principal, namespace: store.namespace, cursorKey: Buffer.alloc(32) });
}

async function run({ statement, represent }: Read) {
  const [row]: ResultRow[] = await store.database.query({ ...statement, prepare: false });
  try {
    return JSON.parse(represent(row).body);
  } catch (error) {
    if (error instanceof Problem) return error.code;
    throw error;
  }
}

describe('with one task', () => {
  beforeAll(() => load([{ id: 1, owner: "o'\\", size: 7, done: null, parentId: null, deleted: false }]));

  test.each([
    [undefined, 1],
    [['task.read'], 1],
    [['*.read'], 1],
    [['task.update', 'other.*'], 0],
    [[], 0],
  ])('an API key with the scopes %j reads %i', async (scopes, total) => {
    const readerFor = await deploy('@@allow("read", true)');
    expect((await run(planRead(readerFor(user('ann', { scopes })), { model: 'task' }, 'count=true'))).total).toBe(
      total,
    );
  });

  test.each(['@@allow("read", true)', ''])(
    'a statement under the rules %j fails once its fence is gone',
    async (rules) => {
      const reader = (await deploy(rules))(ANONYMOUS);
      await store.database.query({
        text: `DROP FUNCTION ${qualifyRoutine(store.namespace, fenceName(reader.schema.hash))}`,
      });
      for (const read of [
        planRead(reader, { model: 'task' }, ''),
        planRead(reader, { model: 'task', id: '1' }, ''),
        planAggregate(reader, 'task', ''),
      ]) {
        await expect(run(read)).rejects.toMatchObject({ code: '42883' });
      }
    },
  );

  test.each([
    ['done', null],
    ['done == false', false],
    ['done != false', true],
    ['size / 0 > 1', false],
    ['owner == "o\'\\\\"', true],
  ])('the row expression %s gives %s', async (text, expected) => {
    const schema = compileSchema(source(''));
    const model = modelNamed(schema, 'Task');
    const sql = rowExpressionSql(schema, model, parseCondition(schema, model, text).expression);
    expect(await store.database.query({ text: `SELECT ${sql} AS value FROM ${store.namespace}."Task"` })).toEqual([
      { value: expected },
    ]);
  });
});
