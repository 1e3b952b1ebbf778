import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { explain, planAggregate, planRead, recordAbilities, type Read, type ResultRow } from '#query';
import { callers, cases } from './evaluator/cases.ts';
import { conditions } from './evaluator/conditions.ts';
import { may, maySize, seen, type Case } from './evaluator/verdicts.ts';
import type { Task } from './evaluator/world.ts';
import { arrange, holds, orCode, store } from './tasks.fixture.ts';

const FIELDS = 'fields=id,size';
const shown = ({ id, size }: Task) => ({ id, size });

async function run({ statement, represent }: Read) {
  const [row] = await store.database.query<ResultRow>({ ...statement, prepare: false });
  return orCode(() => JSON.parse(represent(row).body));
}

function readerOf(schema, { principal }: Case) {
  const reader = { schema, principal, namespace: store.namespace, cursorKey: Buffer.alloc(32) };
  return {
    read: (path: object, query: string) => run(planRead(reader, { model: 'task', ...path }, query)),
    aggregate: (query: string) => run(planAggregate(reader, 'task', query)),
  };
}

test('the evaluator imports nothing of what it judges', () => {
  const folder = new URL('evaluator/', import.meta.url);
  const imported = readdirSync(folder).flatMap((name) =>
    [...readFileSync(new URL(name, folder), 'utf8').matchAll(/(?:from|import)\W+'(.+)'/g)].map(([, from]) => from!),
  );
  expect(new Set(imported.filter((from) => !from.startsWith('./')))).toEqual(new Set(['fast-check']));
});

test('get, list, count, include and aggregate show what the policy lets through, and no more', async () => {
  const property = fc.asyncProperty(cases({ read: 2 }), callers, async (first, second) => {
    const { schema } = await arrange(first);
    // The second caller finds the statements of the first in the cache.
    for (const given of [first, { ...first, principal: second }]) {
      const { read, aggregate } = readerOf(schema, given);
      const visible = seen(given);
      const childrenOf = (id: number) => visible.filter(({ parentId }) => parentId === id).map(shown);
      const items = visible.map((task) => ({
        ...shown(task),
        parent: visible.filter(({ id }) => id === task.parentId).map(shown)[0] ?? null,
        children: childrenOf(task.id),
      }));
      const includes = 'include=parent,children&fields[parent]=id,size&fields[children]=id,size';
      expect(await read({}, `count=true&${FIELDS}&${includes}`)).toEqual({
        items,
        nextCursor: null,
        total: visible.length,
      });

      const isSeen = visible[0]?.id === 1;
      expect(await read({ id: '1' }, FIELDS)).toEqual(isSeen ? shown(visible[0]!) : 'not_found');
      expect(await read({ id: '1', relation: 'children' }, FIELDS)).toEqual(
        isSeen ? { items: childrenOf(1), nextCursor: null } : 'not_found',
      );

      const sizes = visible.flatMap(({ size }) => size ?? []);
      const size = sizes.length > 0 ? sizes.reduce((sum, next) => sum + next) : null;
      expect(await aggregate('sum=size')).toMatchObject({ items: [{ count: visible.length, sum: { size } }] });
    }
  });
  await holds(property, 50);
});

test('a where and a sort work on the tasks as the caller sees them', async () => {
  const property = fc.asyncProperty(cases({ read: 0 }), conditions(2), async (given, { text, value }) => {
    const { read } = readerOf((await arrange(given)).schema, given);
    const tasks = seen(given);
    const items = tasks
      .filter((task) => value({ tasks, principal: given.principal, local: task, root: task }))
      .toSorted((a, b) => (a.size ?? 99) - (b.size ?? 99))
      .map(shown);
    expect(await read({}, `${FIELDS}&sort=size&where=${encodeURIComponent(text)}`)).toEqual({
      items,
      nextCursor: null,
    });
  });
  await holds(property, 100);
});

test("explain and a record's permissions say what the policy does", async () => {
  const property = fc.asyncProperty(cases({ read: 1, update: 1, delete: 1 }), async (given) => {
    const { schema, model } = await arrange(given);
    const { principal, tasks } = given;
    const task = tasks[0]!;
    const [read, update, remove] = ['read', 'update', 'delete'].map((action) => may(given, action, task));

    expect(await explain(store, schema, principal, { model, action: 'read', id: '1' })).toMatchObject({
      allowed: read,
      hiddenFields: maySize(given, 'read', task) ? [] : ['size'],
    });
    const rows = await store.database.query<{ json: string }>({
      ...recordAbilities({ schema, principal, namespace: store.namespace }, model, '1'),
      prepare: false,
    });
    const size = { read: maySize(given, 'read', task), update: update && maySize(given, 'update', task) };
    expect(rows.map(({ json }) => JSON.parse(json))).toMatchObject(
      read ? [{ read, update, delete: remove, fields: { size } }] : [],
    );
  });
  await holds(property, 40);
});
