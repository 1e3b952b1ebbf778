import fc from 'fast-check';
import { buildSchema } from '#migrate';
import { Problem } from '#problem';
import {
  ANONYMOUS,
  Parameters,
  parseFilters,
  parseId,
  perform,
  planCreate,
  planDelete,
  planPatch,
  planPatchMany,
  type Principal,
} from '#query';
import { compileSchema, modelNamed } from '#schema';
import { fenceName } from '#system-tables';
import { scratchStore } from '../../support/index.ts';
import { conditions } from '../query/conditions.ts';

const source = (rules = '') => `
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

const ANN: Principal = {
  kind: 'user',
  id: 'ann',
  email: null,
  claims: { level: 2 },
  roles: new Set(['lead']),
  permissions: { allowed: ['task.*'], denied: [] },
  grants: [],
};

const anyFields = fc.record({
  owner: fc.constantFrom('ann', 'bo', null),
  size: fc.constantFrom(0, 1, 2, -3, null),
  done: fc.constantFrom(true, false, null),
  parentId: fc.constantFrom(1, 2, 3, null),
});
const numbered = (first: number, length: number) =>
  fc
    .array(anyFields, { minLength: length, maxLength: length })
    .map((rows) => rows.map((row, index) => ({ id: first + index, ...row })));
const anyWorld = fc.record({ tasks: numbered(1, 5), principal: fc.constantFrom(ANONYMOUS, ANN) });

const store = await scratchStore();
await buildSchema(store, compileSchema(source()));
const table = `${store.namespace}."Task"`;

/** Runs a write under `rules`, and gives the live tasks afterwards, with the code of its refusal if there was one. */
async function attempt({ tasks, principal }, rules: string, plan) {
  const schema = compileSchema(source(rules));
  const { database } = store;
  await database.query({
    text: `DELETE FROM ${table};
      CREATE OR REPLACE FUNCTION ${store.namespace}.${fenceName(schema.hash)}() RETURNS boolean IMMUTABLE RETURN true`,
  });
  await database.query({
    text: `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`,
    values: [JSON.stringify(tasks)],
  });

  const writer = { schema, principal, requestId: null, address: null };
  const model = modelNamed(schema, 'Task');
  const values = [];
  const one = { model, values, id: parseId(schema, model, '1', values) };
  const many = { model, values, filters: parseFilters(schema, model, new Parameters('id__lte=3'), values) };
  let refused;
  try {
    await perform(store, writer, plan(writer, { model, one, many }));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    refused = error.code;
  }
  return {
    refused,
    tasks: await database.query({
      text: `SELECT id, owner, size, done, "parentId" FROM ${table} WHERE "deletedAt" IS NULL ORDER BY id`,
    }),
  };
}

function holds(rule, { principal }, tasks, task) {
  return rule.value({ tasks, principal, local: task, root: task });
}

test('a create is allowed exactly when each record passes among those before it', async () => {
  const property = fc.asyncProperty(
    anyWorld,
    conditions(2),
    fc.oneof(numbered(6, 1), numbered(6, 3)),
    async (world, rule, added) => {
      const allowed = added.every((task, index) =>
        holds(rule, world, [...world.tasks, ...added.slice(0, index)], task),
      );
      expect(
        await attempt(world, `@@allow("create", ${rule.text})`, (writer, { model }) =>
          planCreate(writer, model, added),
        ),
      ).toEqual(allowed ? { tasks: [...world.tasks, ...added] } : { refused: 'forbidden', tasks: world.tasks });
    },
  );
  await fc.assert(property, { seed: 21, numRuns: 70 });
});

test('an update changes exactly the records that pass before it, if they all pass after it', async () => {
  const rules = fc.record({ read: conditions(0), update: conditions(1), after: fc.option(conditions(2), { freq: 2 }) });
  const property = fc.asyncProperty(
    anyWorld,
    rules,
    anyFields,
    fc.boolean(),
    async (world, { read, update, after }, change, isBulk) => {
      const { tasks } = world;
      const seen = tasks.slice(0, isBulk ? 3 : 1).filter((task) => holds(read, world, tasks, task));
      const chosen = seen.filter((task) => holds(update, world, tasks, task));
      const outcome = tasks.map((task) => (chosen.includes(task) ? { ...task, ...change } : task));
      const passes = (task) =>
        after
          ? holds(after, world, outcome, task)
          : holds(update, world, outcome, task) && holds(update, world, tasks, task);

      let refused = outcome.every((task) => tasks.includes(task) || passes(task)) ? undefined : 'forbidden';
      if (!isBulk && chosen.length === 0) refused = seen.length === 0 ? 'not_found' : 'forbidden';
      const text = `@@allow("read", ${read.text})\n@@allow("update", ${update.text})\n${after ? `@@allow("post-update", ${after.text})` : ''}`;
      const plan = (writer, { one, many }) =>
        isBulk ? planPatchMany(writer, many, change) : planPatch(writer, one, change);
      expect(await attempt(world, text, plan)).toEqual({ refused, tasks: refused ? tasks : outcome });
    },
  );
  await fc.assert(property, { seed: 22, numRuns: 150 });
});

test('a delete by filter takes exactly the records that pass before it', async () => {
  const property = fc.asyncProperty(anyWorld, conditions(1), conditions(2), async (world, read, rule) => {
    const { tasks } = world;
    const kept = tasks.filter(
      (task) => task.id > 3 || !holds(read, world, tasks, task) || !holds(rule, world, tasks, task),
    );
    const text = `@@allow("read", ${read.text})\n@@allow("delete", ${rule.text})`;
    expect(await attempt(world, text, (writer, { many }) => planDelete(writer, many))).toEqual({ tasks: kept });
  });
  await fc.assert(property, { seed: 23, numRuns: 40 });
});
