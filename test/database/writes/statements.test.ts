import { ANONYMOUS, parseId, perform, planCreate, planDelete, planPatch } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { scratchStore } from '../../support/index.ts';
import { buildTables } from '../tables.fixture.ts';

const schema = compileSchema(`
model Post {
  id        Int      @id @default(autoincrement())
  title     String
  body      String?  @default("")
  published Boolean  @default(false)
  createdAt DateTime @default(now())
  @@allow("all", published)
}`);
const model = modelNamed(schema, 'Post');
const store = await scratchStore();
await buildTables(store, schema);
const writer = { schema, principal: ANONYMOUS, requestId: null, address: null };
const whole = { selection: { includes: [] }, values: [] };

/** What a write sends to PostgreSQL outside any transaction. */
async function statementsOf(write) {
  const sent = [];
  const database = {
    query: (statement) => (sent.push(statement), store.database.query(statement)),
    transaction: () => Promise.reject(new Error('The write began a transaction.')),
  };
  await perform({ database, namespace: store.namespace }, writer, write);
  return sent;
}

test('a create, an update and a delete are one statement each, with policy and audit, prepared when it comes again', async () => {
  let sent = [];
  for (const id of ['1', '2']) {
    const values = [];
    const one = { model, id: parseId(schema, model, id, values), values };
    sent = [
      ...(await statementsOf(planCreate(writer, model, { title: 'a', published: true }, whole))),
      ...(await statementsOf(planPatch(writer, one, { title: 'b' }, whole))),
      ...(await statementsOf(planDelete(writer, one))),
    ];
  }
  expect(sent.map(({ prepare }) => prepare)).toEqual([true, true, true]);
  const entries = await store.database.query({
    text: `SELECT action FROM "${store.namespace}"._terrace_audit WHERE record_id = '2' ORDER BY id`,
  });
  expect(entries.map(({ action }) => action)).toEqual(['create', 'update', 'delete']);
});

test('creates share one text, whichever fields they give', async () => {
  const textOf = async (fields) =>
    (await statementsOf(planCreate(writer, model, { title: 'a', published: true, ...fields }, whole)))[0].text;
  expect(await textOf({ body: null, createdAt: '2026-03-01T10:00:00Z' })).toBe(await textOf({}));
});
