import { jest } from '@jest/globals';
import { ANONYMOUS, ATTEMPTS, perform, planCreate, TOUCHED_ROWS, WRITE_TIME } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { scratchStore } from '../../support/index.ts';
import { buildTables } from '../tables.fixture.ts';

const branches = Array.from({ length: 33 }, (_, n) => `b${n}`);
const schema = compileSchema(`
model Note {
  id Int @id
  @@allow("all", true)
}
model Trunk {
  id Int @id
  ${branches.map((name) => `${name} Branch[] @relation("${name}")`).join('\n')}
  @@allow("all", true)
}
model Branch {
  id Int @id
  ${branches.map((name) => `${name}Id Int?\n${name} Trunk? @relation("${name}", fields: [${name}Id], references: [id])`).join('\n')}
  @@allow("all", true)
}`);
const store = await scratchStore();
await buildTables(store, schema);
const writer = { schema, principal: ANONYMOUS, requestId: null, address: null };
const note = (unit, id) => planCreate(writer, modelNamed(schema, 'Note'), { id }).run(unit);
const inOneUnit = (run) => perform(store, writer, { isOneStatement: false, run });
const exceeded = (name) => ({ message: expect.stringContaining(name) });

afterEach(async () => {
  jest.restoreAllMocks();
  expect(await store.database.query({ text: `SELECT FROM "${store.namespace}"."Note"` })).toEqual([]);
});

test('nestedRelations counts the relations of a body', () => {
  const nesting = (names) => () =>
    planCreate(writer, modelNamed(schema, 'Trunk'), {
      id: 1,
      ...Object.fromEntries(names.map((name, id) => [name, [{ id }]])),
    });
  expect(nesting(branches.slice(1))).not.toThrow();
  expect(nesting(branches)).toThrow('nestedRelations');
});

test('touchedRows counts across the writes of a request, and all of them are undone', async () => {
  const reached: number[] = [];
  const writing = inOneUnit(async (unit) => {
    unit.touch(TOUCHED_ROWS.max - 1);
    for (const id of [1, 2]) {
      await note(unit, id);
      reached.push(id);
    }
  });
  await expect(writing).rejects.toMatchObject(exceeded('touchedRows'));
  expect(reached).toEqual([1]);
});

test('writeTime stops a request between its statements', async () => {
  const writing = inOneUnit(async (unit) => {
    await note(unit, 1);
    const later = performance.now() + WRITE_TIME.max;
    jest.spyOn(performance, 'now').mockReturnValue(later);
    await note(unit, 2);
  });
  await expect(writing).rejects.toMatchObject({ code: 'statement_timeout', ...exceeded('writeTime') });
});

test('a write that loses a deadlock every time is given up as unavailable', async () => {
  let attempts = 0;
  const writing = inOneUnit(async (unit) => {
    attempts++;
    await note(unit, 1);
    await unit.connection.query({ text: 'DO $$ BEGIN RAISE deadlock_detected; END $$' });
  });
  await expect(writing).rejects.toMatchObject({ code: 'unavailable' });
  expect(attempts).toBe(ATTEMPTS);
});
