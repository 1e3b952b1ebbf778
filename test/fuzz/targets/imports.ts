import assert from 'node:assert/strict';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { Parameters, type Dataset } from '#query';
import { compileSchema, modelNamed, scalarNamed, type Schema } from '#schema';
import { inferModel, openFolder, openSource, takeReadOptions, type Bytes, type ReadOptions } from '#transfer';
import { parseInput, stringifyJson } from '#values';
import type { Random } from '../engine/random.ts';
import { headAndRest, isRefusal, surely, type Target, type Verdict } from '../engine/target.ts';
import { bundle, unbundle, zipOf } from '../grammars/bundle.ts';
import { delimited, jsonRecords, readOptions, table, workbook } from '../grammars/table.ts';
import { item, schema, SERVICE } from './callers.ts';

/** As a spool gives them. */
const CHUNK_BYTES = 65_536;

export function bytesOf(whole: Buffer, chunk = CHUNK_BYTES): Bytes {
  return {
    size: whole.length,
    async *read(start = 0, end = whole.length) {
      for (let at = start; at < Math.min(end, whole.length); at += chunk)
        yield whole.subarray(at, Math.min(at + chunk, end));
    },
  };
}

/** Each row as the values that PostgreSQL would get, or as its faults. */
async function rowsOf(of: Schema, dataset: Dataset, bytes: Bytes, options: ReadOptions): Promise<string[]> {
  const importer = { schema: of, principal: SERVICE, signal: new AbortController().signal };
  const source = await openSource(importer, { bytes, dataset }, options);
  const lines: string[] = [];
  for await (const rows of source.read()) {
    for (const { number, values, errors } of rows) {
      const read = Object.entries(values).map(([name, json]) => parseInput(of, scalarNamed(dataset.model, name), json));
      lines.push(stringifyJson({ number, read, errors }));
    }
  }
  return lines;
}

/** An input is a line of options, and then a file. */
function ofFile(
  make: (random: Random) => string | Buffer | Promise<Buffer>,
  read: (file: Buffer, options: ReadOptions) => Promise<unknown>,
): Target {
  return {
    generate: async (random) =>
      Buffer.concat([Buffer.from(`${readOptions(random)}\n`), Buffer.from(await make(random))]),
    async run(input): Promise<Verdict> {
      const [query, file] = headAndRest(input);
      await read(file, takeReadOptions(new Parameters(query)));
      return 'accepted';
    },
  };
}

const readItems = (file: Buffer, options: ReadOptions): Promise<string[]> =>
  rowsOf(schema, { model: item }, bytesOf(file), options);

/** Where the chunks of a file end must not change its rows. */
async function readTwice(file: Buffer, options: ReadOptions): Promise<void> {
  const rows = await readItems(file, options);
  if (file.length > 4096) return;
  const again = await surely('In small chunks it', () => rowsOf(schema, { model: item }, bytesOf(file, 7), options));
  assert.deepEqual(again, rows);
}

const csvFile = (random: Random): Buffer => delimited(random, random.pick([',', ',', ';', '|']));
const linesFile = (random: Random): string => jsonRecords(random).join(random.pick(['\n', '\r\n']));

export const csv = ofFile(csvFile, readTwice);
export const tsv = ofFile((random) => delimited(random, '\t'), readTwice);
export const jsonFile = ofFile((random) => `[${jsonRecords(random).join(random.pick([',', ',\n  ']))}]`, readTwice);
export const jsonLines = ofFile(linesFile, readTwice);

export const xlsx = ofFile(
  (random) => bundle(workbook(random)),
  async (parts, options) => readItems(await zipOf(unbundle(parts)), options),
);

/** Here it is the container that is spoilt. */
export const zip = ofFile(
  (random) => {
    const files = {
      'Item.csv': csvFile(random),
      'data/items.jsonl': Buffer.from(linesFile(random)),
      'README.md': Buffer.from('a'),
    };
    return zipOf(new Map(Object.entries(files)), random.oneIn(2));
  },
  async (file, options) => {
    for (const entry of await openFolder(schema, bytesOf(file))) {
      const chunks: Buffer[] = [];
      for await (const chunk of entry.read()) chunks.push(chunk);
      if (!entry.dataset.relation) await rowsOf(schema, entry.dataset, bytesOf(Buffer.concat(chunks)), options);
    }
  },
);

export const parquet = ofFile((random) => {
  const { fields, rows } = table(random);
  const columnData = fields.map((name, at) => {
    const cells = rows.map((row) => row[at] ?? '');
    return random.oneIn(3)
      ? { name, type: 'DOUBLE' as const, data: cells.map(Number) }
      : { name, type: 'STRING' as const, data: cells.map((cell) => cell || null) };
  });
  return Buffer.from(parquetWriteBuffer({ columnData }));
}, readItems);

/** A file imports, with no bad row, into the model that was drafted from it. */
export const infer = ofFile(
  (random) => (random.oneIn(3) ? linesFile(random) : csvFile(random)),
  async (file, options) => {
    const { model, source } = await inferModel(bytesOf(file), 'Sheet', options).catch((error: unknown) => {
      throw isRefusal(error) && error.code === 'invalid_schema'
        ? new Error(`The draft is not valid: ${error.message}`)
        : error;
    });
    // `map` names the fields of another model.
    if (options.map?.size) return;
    const drafted = compileSchema(source);
    const rows = await surely('Importing it', () =>
      rowsOf(drafted, { model: modelNamed(drafted, model) }, bytesOf(file), options),
    );
    const bad = rows.find((row) => row.includes('"errors":['));
    assert.ok(bad === undefined, `A row does not fit the draft: ${bad}\n${source}`);
  },
);
