import fc from 'fast-check';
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
import { fenceName } from '#system-tables';
import { scratchStore } from '../../support/index.ts';
import { conditions, type Task } from './conditions.ts';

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

const PRINCIPALS: Principal[] = [
  ANONYMOUS,
  user('ann', { claims: { level: 2 }, roles: new Set(['lead']) }),
  user('bo', {
    claims: { level: 'high' },
    permissions: { allowed: ['*'], denied: ['task.read'] },
    grants: [
      { role: 'lead', scope: '1', model: null, expiresAt: null },
      { role: 'lead', scope: '2', model: 'Task', expiresAt: 8e15 },
      { role: 'lead', scope: '3', model: null, expiresAt: 1 },
      { role: 'lead', scope: '4', model: 'Other', expiresAt: null },
      { role: 'guest', scope: '5', model: null, expiresAt: null },
      { role: 'lead', scope: 'not a number', model: null, expiresAt: null },
    ],
  }),
];

const anyTask = fc.record({
  owner: fc.constantFrom('ann', 'bo', null),
  size: fc.constantFrom(0, 1, 2, -3, null),
  done: fc.constantFrom(true, false, null),
  parentId: fc.constantFrom(1, 2, 3, 4, null),
  deleted: fc.constantFrom(false, false, false, true),
});
const anyTasks = fc
  .array(anyTask, { minLength: 7, maxLength: 7 })
  .map((tasks) => tasks.map((task, index) => ({ ...task, id: index + 1 })));

let store;

beforeAll(async () => {
  store = await scratchStore();
  await store.database.query({
    text: `CREATE TABLE ${store.namespace}."Task" (
      id integer PRIMARY KEY, owner text, size integer, done boolean, "parentId" integer, "deletedAt" timestamptz)`,
  });
});

async function load(tasks: readonly Task[]) {
  await store.database.query({ text: `DELETE FROM ${store.namespace}."Task"` });
  await store.database.query({
    text: `INSERT INTO ${store.namespace}."Task" SELECT * FROM json_populate_recordset(NULL::${store.namespace}."Task", $1)`,
    values: [JSON.stringify(tasks.map((task) => ({ ...task, deletedAt: task.deleted ? '2026-01-01' : null })))],
  });
}

async function deploy(rules: string) {
  const schema = compileSchema(source(rules));
  await store.database.query({
    text: `CREATE OR REPLACE FUNCTION ${store.namespace}.${fenceName(schema.hash)}() RETURNS boolean IMMUTABLE RETURN true`,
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

function matching(tasks: readonly Task[], principal: Principal, holds) {
  return tasks.filter((task) => !task.deleted && holds({ tasks, principal, local: task, root: task }));
}

test('a policy lets through exactly the rows that its text describes', async () => {
  const property = fc.asyncProperty(
    anyTasks,
    conditions(2),
    conditions(1),
    conditions(1),
    async (tasks, first, second, denial) => {
      await load(tasks);
      const readerFor = await deploy(
        `@@allow("read", ${first.text})\n@@allow("read", ${second.text})\n@@deny("read", ${denial.text})`,
      );
      for (const principal of PRINCIPALS) {
        const reader = readerFor(principal);
        const visible = matching(
          tasks,
          principal,
          (world) => (first.value(world) || second.value(world)) && !denial.value(world),
        );
        const items = visible.map(({ id }) => ({
          id,
          children: visible.filter(({ parentId }) => parentId === id).map((child) => ({ id: child.id })),
        }));

        const list = await run(
          planRead(reader, { model: 'task' }, 'count=true&fields=id&include=children&fields[children]=id'),
        );
        expect(list).toEqual({ items, nextCursor: null, total: visible.length });
        expect((await run(planAggregate(reader, 'task', ''))).items[0].count).toBe(visible.length);
        expect(await run(planRead(reader, { model: 'task', id: '1' }, 'fields=id'))).toEqual(
          visible[0]?.id === 1 ? { id: 1 } : 'not_found',
        );
      }
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

test('a where picks exactly the rows that its text describes, among those that the caller sees', async () => {
  const readerFor = await deploy('@@allow("read", size != 1)');
  const property = fc.asyncProperty(
    anyTasks,
    conditions(2),
    fc.constantFrom(...PRINCIPALS),
    async (tasks, { text, value }, principal) => {
      await load(tasks);
      const expected = matching(
        tasks.filter(({ size }) => size !== 1),
        principal,
        value,
      ).map(({ id }) => ({ id }));
      const list = await run(
        planRead(readerFor(principal), { model: 'task' }, `fields=id&where=${encodeURIComponent(text)}`),
      );
      expect(list.items).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 200 });
});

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
      await store.database.query({ text: `DROP FUNCTION ${store.namespace}.${fenceName(reader.schema.hash)}` });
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
