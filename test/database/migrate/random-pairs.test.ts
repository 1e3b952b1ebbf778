import fc from 'fast-check';
import { quoteName, quoteText } from '#sql';
import { choices, fieldName, hasField, modelName, ROWS, sourceOf, valueOf } from './random-schemas.fixture.ts';
import { PACES, scratchTenant } from './tenant.fixture.ts';

const RUNS = 8;
const SLOTS = [0, 1, 2, 3];

async function seed(tenant, choice, schema) {
  const low = schema.enums.get('Level').values[0].stored;
  const statements = [0, 1, 2].flatMap((m) => {
    const model = schema.models.get(modelName(choice, m));
    if (!model) return [];
    const slots = SLOTS.filter((f) => hasField(choice, m, f));
    const keys = ['id', ...(model.fields.has('ownerId') ? ['ownerId'] : [])];
    const columns = [...keys, ...slots.map((f) => model.fields.get(fieldName(choice, m, f)).column)];
    const rows = ROWS.map((row) => [
      ...keys.map(() => row),
      ...slots.map((f) => quoteText(valueOf(choice.models[m].fields[f].type, f, row, low))),
    ]);
    return `INSERT INTO ${quoteName(model.table)} (${columns.map(quoteName)}) VALUES (${rows.join('), (')})`;
  });
  // The row links post 1 with tag 2, whichever of them sorts first.
  const links = schema.joinTables.map(
    ({ table, a }) => `INSERT INTO ${quoteName(table)} VALUES (${a.model === modelName(choice, 1) ? '1, 2' : '2, 1'})`,
  );
  await tenant.sql([...statements, ...links].join(';'));
}

/** Each slot's values as text, by model and slot. */
async function dump(tenant, choice, schema) {
  const data = {};
  for (const m of [0, 1, 2].filter((each) => choice.models[each].present)) {
    const { table, fields } = schema.models.get(modelName(choice, m));
    for (const f of SLOTS.filter((each) => hasField(choice, m, each))) {
      data[`${m}.${f}`] = await tenant.values(table, `${quoteName(fields.get(fieldName(choice, m, f)).column)}::text`);
    }
    if (fields.has('ownerId')) data[`${m}.owner`] = await tenant.values(table, '"ownerId"::text');
  }
  for (const { table, a } of schema.joinTables) {
    const [post, tag] = a.model === modelName(choice, 1) ? 'AB' : 'BA';
    data['links'] = (await tenant.sql(`SELECT "${post}" || '-' || "${tag}" AS link FROM ${quoteName(table)}`)).map(
      ({ link }) => link,
    );
  }
  return data;
}

/** What stays the same in a value whatever its type: its whole number, its day, or its level. */
const gist = (text) => text.replace(/low|minor/i, 'LOW').match(/^[{["]*([\d-]+|[A-Z]+)/)[1];

test.each(PACES)('%s, any schema becomes any other, keeps its data, and can be rolled back to', async (_, pace) => {
  const property = fc.asyncProperty(choices, async (all) => {
    const sources = all.map((choice, place) => sourceOf(choice, all, all[place - 1]));
    const tenant = await scratchTenant(sources[0], pace);
    const read = (place) => dump(tenant, all[place], tenant.compile(sources[place]));
    await seed(tenant, all[0], tenant.compile(sources[0]));
    const [catalogue, original] = [await tenant.catalogue(), await read(0)];

    let surviving = Object.keys(original);
    for (const place of [1, 2]) {
      await tenant.deploy(sources[place]);
      expect(await tenant.drift()).toEqual([]);
      const data = await read(place);
      surviving = surviving.filter((slot) => slot in data);
      for (const slot of surviving) expect([slot, data[slot].map(gist)]).toEqual([slot, original[slot].map(gist)]);
      expect((await tenant.deploy(sources[place])).steps).toEqual([]);
    }

    await tenant.rollback(1);
    expect(await tenant.catalogue()).toEqual(catalogue);
    expect(await read(0)).toEqual(original);
  });
  await fc.assert(property, { seed: 5, numRuns: RUNS, endOnFailure: true });
});
