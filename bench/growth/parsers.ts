import { planCreate, planRead, readCursor, signCursor } from '#query';
import { compileSchema, formatSchema, parseCondition } from '#schema';
import { inferModel, openSource } from '#transfer';
import { parseJson } from '#values';
import { zipOf } from '../../test/fuzz/grammars/bundle.ts';
import { item, READERS, schema, SERVICE } from '../../test/fuzz/targets/callers.ts';
import { bytesOf } from '../../test/fuzz/targets/imports.ts';

export interface Parser {
  /** What `size` counts. */
  readonly unit: string;
  /** The usual size. Ten times it is within the limits. */
  readonly size: number;
  /** Makes an input, and gives the work of reading it. */
  readonly prepare: (size: number) => (() => unknown) | Promise<() => unknown>;
}

export function joined(count: number, item: (at: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, at) => item(at)).join(separator);
}

function parser<Input>(
  size: number,
  unit: string,
  make: (size: number) => Input | Promise<Input>,
  read: (input: Input) => unknown,
): Parser {
  return {
    size,
    unit,
    async prepare(count) {
      const input = await make(count);
      return () => read(input);
    },
  };
}

export const models = (count: number): string =>
  joined(
    count,
    (n) => `model M${n} {
      id Int @id @default(autoincrement())
      ${joined(8, (at) => `f${at} String? @length(max: 200)`)}
      ownerId String @default(auth().id)
      parentId Int?
      parent M${n >> 1}? @relation("r${n}", fields: [parentId], references: [id])
      @@allow("all", ownerId == auth().id || parent.ownerId == auth().id)
    }`,
  );
const wideModel = (count: number): string =>
  `model A {\nid Int @id\n${joined(count - 1, (at) => `f${at} Int @unique`)}\n}`;

const record = (n: number): string => `{"text":"Row ${n}","int":${n},"price":12.50,"at":"2026-03-01T10:00:00Z"}`;
export const records = (count: number): string => `[${joined(count, record, ',')}]`;
const table = (delimiter: string) => (count: number) =>
  Buffer.from(
    `text,int,price,at\n${joined(count, (n) => `"Row ${n}",${n},12.50,13/04/2026 10:00`)}`.replaceAll(',', delimiter),
  );

async function importFile(file: Buffer): Promise<void> {
  const importer = { schema, principal: SERVICE, signal: new AbortController().signal };
  const source = await openSource(importer, { bytes: bytesOf(file), dataset: { model: item } }, {});
  for await (const rows of source.read()) if (rows.some(({ errors }) => errors)) throw new Error('A row was refused.');
}

function workbook(count: number): Promise<Buffer> {
  const related = (...types: string[]): string =>
    `<r>${types.map((type) => `<Relationship Id="${type}" Type="${type}" Target="${type}.xml"/>`).join('')}</r>`;
  const parts = {
    '_rels/.rels': related('officeDocument'),
    '_rels/officeDocument.xml.rels': related('worksheet', 'sharedStrings'),
    'officeDocument.xml': '<w><sheet name="Item" r:id="worksheet"/></w>',
    'worksheet.xml': `<w>${joined(count + 1, (n) => `<row><c t="s"><v>${n}</v></c></row>`)}</w>`,
    'sharedStrings.xml': `<s><si><t>text</t></si>${joined(count, (n) => `<si><t>Row ${n}</t></si>`)}</s>`,
  };
  return zipOf(new Map(Object.entries(parts).map(([path, xml]) => [path, Buffer.from(xml)])), true);
}

const [KEY, writer] = [Buffer.alloc(32), { schema, principal: SERVICE, requestId: null, address: null }];
const list = (query: string): unknown => READERS.map((reader) => planRead(reader, { model: 'item' }, query));

export const PARSERS: Readonly<Record<string, Parser>> = {
  Schema: parser(100, 'models', models, compileSchema),
  'Schema, one wide model': parser(100, 'fields', wideModel, compileSchema),
  Formatter: parser(100, 'models', models, formatSchema),
  Expression: parser(
    100,
    'tests',
    (count) => joined(count, (n) => `int == ${n}`, ' || '),
    (text) => parseCondition(schema, item, text),
  ),
  'Query string, filters': parser(6, 'filters', (count) => joined(count, (n) => `int__ne=${n}`, '&'), list),
  'Query string, a list': parser(100, 'values', (count) => `int__in=${joined(count, String, ',')}`, list),
  Cursor: parser(
    100,
    'bytes',
    (count) => signCursor(KEY, '', { after: ['a'.repeat(count)], skip: 0 }),
    (text) => readCursor(KEY, '', text),
  ),
  JSON: parser(10_000, 'records', records, parseJson),
  'JSON, one object': parser(
    50_000,
    'members',
    (count) => `{${joined(count, (n) => `"k${n}":${n || '1.0'}`, ',')}}`,
    parseJson,
  ),
  'Body of a create': parser(
    1000,
    'records',
    (count) => parseJson(records(count)),
    (body) => planCreate(writer, item, body),
  ),
  'Import, CSV': parser(20_000, 'rows', table(','), importFile),
  'Import, TSV': parser(20_000, 'rows', table('\t'), importFile),
  'Import, one long cell': parser(
    2_000_000,
    'characters',
    (count) => Buffer.from(`text\n"${'a,'.repeat(count / 2)}"`),
    importFile,
  ),
  'Import, JSON': parser(20_000, 'rows', (count) => Buffer.from(records(count)), importFile),
  'Import, JSON Lines': parser(20_000, 'rows', (count) => Buffer.from(joined(count, record)), importFile),
  'Import, xlsx': parser(20_000, 'rows', workbook, importFile),
  Infer: parser(10_000, 'rows', table(','), (file) => inferModel(bytesOf(file), 'Item', {})),
  'Infer, wide': parser(
    99,
    'columns',
    (count) => Buffer.from(joined(3, (row) => joined(count, (n) => (row ? '1' : `c${n}`), ','))),
    (file) => inferModel(bytesOf(file), 'Item', {}),
  ),
  Archive: { size: 200_000, unit: 'rows', prepare: async (count) => (await import('./archive.ts')).reading(1, count) },
  'Archive, many tables': {
    size: 100,
    unit: 'tables',
    prepare: async (count) => (await import('./archive.ts')).reading(count, 1),
  },
};
