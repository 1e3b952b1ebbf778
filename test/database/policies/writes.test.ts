import fc from 'fast-check';
import {
  explain,
  Parameters,
  parseFilters,
  parseId,
  perform,
  planCreate,
  planDelete,
  planPatch,
  planPatchMany,
  planUpsert,
} from '#query';
import { cases, FIELDS } from './evaluator/cases.ts';
import { created, deleted, updated, type Case, type Outcome } from './evaluator/verdicts.ts';
import { arrange, holds, orCode, store, storedTasks } from './tasks.fixture.ts';

const FILTERED = [1, 2, 3, 4];
const UPDATE_RULES = { read: 0, update: 1, 'post-update': 2 };

const changes = fc.record(FIELDS, { requiredKeys: ['owner'] });
const records = fc.record(FIELDS, { requiredKeys: ['owner', 'done', 'parentId'] });
const asTask = (record) => ({ ...record, deleted: false, watchers: [] });

/** Holds a write to the outcome, and explain too if there is a question for it. */
async function expectOutcome(given: Case, outcome: Outcome, plan, question?) {
  const { schema, model } = await arrange(given);
  if (question) {
    const { allowed, sql } = await explain(store, schema, given.principal, { model, ...question });
    expect(allowed).toBe(outcome.refused === undefined);
    expect(await store.database.query(sql)).toEqual([{ allowed }]);
  }

  const writer = { schema, principal: given.principal, requestId: null, address: null };
  const values = [];
  const one = { model, values, id: parseId(schema, model, '1', values) };
  const many = { model, values, filters: parseFilters(schema, model, new Parameters('id__lte=4'), values) };
  const refused = await orCode(async () => {
    await perform(store, writer, plan({ writer, model, one, many }));
  });
  expect({ refused, tasks: await storedTasks() }).toEqual(outcome);
}

test('a create is allowed exactly when each record passes among those before it', async () => {
  const bodies = fc.array(records, { minLength: 1, maxLength: 2 });
  const property = fc.asyncProperty(cases({ create: 2 }), bodies, (given, sent) => {
    const body = sent.map((record, index) => ({ ...record, id: 7 + index }));
    return expectOutcome(
      given,
      created(given, body.map(asTask)),
      ({ writer, model }) => planCreate(writer, model, body),
      body.length === 1 && { action: 'create', data: body[0] },
    );
  });
  await holds(property, 50);
});

test('an update of one record is allowed exactly when it passes before and after', async () => {
  const property = fc.asyncProperty(cases(UPDATE_RULES), changes, (given, data) =>
    expectOutcome(given, updated(given, 1, data), ({ writer, one }) => planPatch(writer, one, data), {
      action: 'update',
      id: '1',
      data,
    }),
  );
  await holds(property, 80);
});

test('an update by filter changes the records that pass before it, if they all pass after it', async () => {
  const property = fc.asyncProperty(cases(UPDATE_RULES), changes, (given, data) =>
    expectOutcome(given, updated(given, FILTERED, data), ({ writer, many }) => planPatchMany(writer, many, data)),
  );
  await holds(property, 50);
});

test('an upsert is judged as the branch that it takes', async () => {
  const rules = cases({ read: 0, create: 1, update: 1, 'post-update': 0 });
  const property = fc.asyncProperty(rules, records, fc.constantFrom(1, 7), (given, record, id) => {
    const { refused, tasks } = id === 1 ? updated(given, id, record) : created(given, [asTask({ ...record, id })]);
    return expectOutcome(given, { refused: refused && 'forbidden', tasks }, ({ writer, model }) =>
      planUpsert(writer, model, ['id'], { ...record, id }),
    );
  });
  await holds(property, 30);
});

test('a delete takes exactly the records that pass before it', async () => {
  const property = fc.asyncProperty(cases({ read: 1, delete: 2 }), fc.boolean(), (given, isBulk) =>
    expectOutcome(
      given,
      deleted(given, isBulk ? FILTERED : 1),
      ({ writer, one, many }) => planDelete(writer, isBulk ? many : one),
      !isBulk && { action: 'delete', id: '1' },
    ),
  );
  await holds(property, 40);
});
