import { Parameters } from '#query';
import { compileSchema, modelNamed, scalarNamed } from '#schema';
import { parseInput } from '#values';
import { bytesOf } from './files.fixture.ts';
import { takeReadOptions } from './options.ts';
import { openSource } from './source.ts';

export const schema = compileSchema(`
enum Stage {
  IN_PROGRESS
  DONE @map("finished")
}
model Person {
  id       Int       @id @default(autoincrement())
  fullName String?
  price    Decimal?
  count    BigInt?
  weight   Float?
  active   Boolean?
  born     DateTime? @db.Date
  seenAt   DateTime?
  opens    DateTime? @db.Time
  stage    Stage?
  tags     String[]
}`);
const model = modelNamed(schema, 'Person');

/** The rows of a file as the text that PostgreSQL would be given, or as `{ row, error }`. */
export async function read(content: string | Buffer, query = '') {
  const importer = { schema, principal: { kind: 'service', id: 'key' }, signal: new AbortController().signal } as const;
  const source = await openSource(
    importer,
    { bytes: bytesOf(content), dataset: { model } },
    takeReadOptions(new Parameters(query)),
  );
  const records: Record<string, unknown>[] = [];
  for await (const rows of source.read()) {
    for (const { number, values, errors } of rows) {
      const parsed = Object.entries(values).map(
        ([name, json]) => [name, parseInput(schema, scalarNamed(model, name), json)] as const,
      );
      const [error] = [...(errors ?? []), ...parsed.flatMap(([, result]) => ('errors' in result ? result.errors : []))];
      const texts = parsed.map(([name, result]) => [name, 'value' in result && result.value]);
      records.push(error ? { row: number, error: error.message } : Object.fromEntries(texts));
    }
  }
  return records;
}

/** The values of a file of one column, each in quotes. */
export async function column(name: string, cells: readonly string[], query = '') {
  const records = await read([name, ...cells.map((cell) => `"${cell}"`)].join('\n'), query);
  return records.map((record) => record[name] ?? record.error);
}
