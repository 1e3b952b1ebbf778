import fc from 'fast-check';
import { compileSchema, modelNamed, scalarNamed, type ScalarField } from '#schema';
import { outputSql, parseInput, parseJson, parseText } from '#values';
import { superuserUrl, testConnections } from '../../support/index.ts';
import { awkwardJson, awkwardText, FIELD_SAMPLES, SAMPLE_DECLARATIONS, SAMPLE_FIELDS } from './field-types.fixture.ts';

const schema = compileSchema(`${SAMPLE_DECLARATIONS}\nmodel Row {\nid Int @id\n${SAMPLE_FIELDS}\n}`);
const fieldNamed = (name: string) => scalarNamed(modelNamed(schema, 'Row'), name);

const WRITING_SESSION = `SET LOCAL TimeZone = 'Asia/Kathmandu'; SET LOCAL DateStyle = 'German, DMY'`;
const READING_SESSION = `
  SET LOCAL TimeZone = 'America/St_Johns'; SET LOCAL DateStyle = 'SQL, MDY';
  SET LOCAL IntervalStyle = 'sql_standard'; SET LOCAL bytea_output = 'escape'`;

/** Stores parameters in a real column under one session's settings, and shows them under another's. */
function roundTrip(field: ScalarField, parameters: readonly (string | null)[]): Promise<string[]> {
  const database = testConnections().database(superuserUrl());
  return database.transaction(async (transaction) => {
    await transaction.query({
      text: `${WRITING_SESSION}; CREATE TEMPORARY TABLE sample (place bigint, value ${field.sqlType}) ON COMMIT DROP`,
    });
    await transaction.query({
      text: `INSERT INTO sample SELECT place, given::${field.sqlType}
             FROM unnest($1::text[]) WITH ORDINALITY AS input(given, place)`,
      values: [parameters],
    });
    await transaction.query({ text: READING_SESSION });
    const rows = await transaction.query<{ json: string | null }>({
      text: `SELECT to_json(${outputSql(schema, field, 'sample.value')})::text AS json FROM sample ORDER BY place`,
    });
    return rows.map(({ json }) => json ?? 'null');
  });
}

function accepted(field: ScalarField, texts: readonly string[]): (string | null)[] {
  return texts
    .map((text) => parseInput(schema, field, parseJson(text)))
    .flatMap((r) => ('value' in r ? [r.value] : []));
}

const parsed = (texts: readonly string[]) => texts.map((text) => JSON.parse(text));
const AWKWARD_JSON = fc.sample(awkwardJson, { seed: 1, numRuns: 3000 });
const AWKWARD_TEXT = fc.sample(awkwardText, { seed: 2, numRuns: 1000 });

describe.each(FIELD_SAMPLES)('$name', ({ name, canonical }) => {
  const field = fieldNamed(name);

  test('comes back as it went in, alone and in a list', async () => {
    const values = fc.sample(canonical, { seed: 3, numRuns: 100 });
    const singles = [...values, 'null'];
    expect(parsed(await roundTrip(field, accepted(field, singles)))).toEqual(parsed(singles));

    const list = fieldNamed(`${name}List`);
    const lists = ['[]', `[${values.join(',')}]`];
    expect(parsed(await roundTrip(list, [...accepted(list, lists), null]))).toEqual([...parsed(lists), null]);
  });

  test('whatever is accepted is stored, and what is shown can be sent back', async () => {
    const shown = await roundTrip(field, accepted(field, AWKWARD_JSON));
    expect(await roundTrip(field, accepted(field, shown))).toEqual(shown);
  });

  test('whatever a filter accepts, PostgreSQL reads', async () => {
    const unbounded = { ...field, sqlType: field.sqlType.replace(/\(.*\)/, '') };
    const parameters = AWKWARD_TEXT.map((text) => parseText(schema, field, text)).flatMap((result) =>
      'value' in result ? [result.value] : [],
    );
    expect(await roundTrip(unbounded, parameters)).toHaveLength(parameters.length);
  });
});

test.each(['decimal', 'price', 'money', 'bigInt', 'int', 'dateTime', 'timestamp', 'millis'])(
  'an accepted %s equals what PostgreSQL itself reads from the original',
  async (name) => {
    const field = fieldNamed(name);
    const type = field.sqlType.startsWith('timestamp') ? 'timestamptz' : 'numeric';
    // PostgreSQL knows no offset beyond 15:59.
    const texts = AWKWARD_JSON.filter((text) => accepted(field, [text])[0] && !/[+-]23(:?\d\d)?"$/.test(text));
    const shown = await roundTrip(field, accepted(field, texts));
    const unquoted = (all: string[]) => all.map((text) => text.replaceAll('"', ''));
    const differences = await testConnections()
      .database(superuserUrl())
      .transaction(async (transaction) => {
        await transaction.query({ text: `SET LOCAL TimeZone = 'UTC'` });
        return transaction.query({
          text: `SELECT * FROM unnest($1::text[], $2::text[]) AS pair(sent, shown) WHERE sent::${type} <> shown::${type}`,
          values: [unquoted(texts), unquoted(shown)],
        });
      });
    expect(texts.length).toBeGreaterThan(10);
    expect(differences).toEqual([]);
  },
);
