import { createReadStream } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { Client } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { qualify, quoteName } from '#sql';
import { AUDIT_TABLE } from '#system-tables';
import { EXPORT_FORMAT_NAMES } from '#transfer';
import type { TestTenant } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import { megabytes } from '../harness/memory.ts';
import { progress, type Scenario } from '../harness/scenario.ts';
import { rounded } from '../harness/statistics.ts';
import { AUDIT_COLUMNS, COLUMNS, ORDER_SCHEMA, writeOrders } from './orders.ts';

const SAMPLE_MS = 50;

interface Run {
  readonly seconds: number;
  readonly peakMb: number;
}

/** Rows in and out over HTTP. Each step is run on a tenth of the rows first: memory that is flat peaks no higher on all. */
export const transfer: Scenario = async ({ quick }) => {
  const rows = quick ? 50_000 : 1_000_000;
  const tenth = rows / 10;
  const { terrace, runtime } = await install();
  const newTenant = (): Promise<TestTenant> => terrace.createTenant({ schema: ORDER_SCHEMA });
  const [bare, small, large] = [await newTenant(), await newTenant(), await newTenant()];
  progress(`Writing ${rows} rows`);
  const [few, all] = [await writeOrders(tenth), await writeOrders(rows)];
  const measure = (work: () => Promise<void>): Promise<Run> => watched(runtime.pid, work);

  progress('COPY');
  const copy = await measure(() => bareCopy(bare, all));
  await bare.sql('CHECKPOINT');
  progress('Import');
  const smallImport = await measure(() => importFile(small, few.orders, tenth));
  const steps = [
    { name: 'Import CSV', few: smallImport, all: await measure(() => importFile(large, all.orders, rows)) },
  ];
  const [logged] = await large.sql<{ count: string }>(
    `SELECT count(*) FROM ${qualify(large.namespace, AUDIT_TABLE)} WHERE model = 'Order'`,
  );
  if (Number(logged?.count) !== rows) throw new Error(`The import left ${logged?.count} audit entries.`);

  for (const format of EXPORT_FORMAT_NAMES) {
    progress(`Export ${format}`);
    const smallExport = await measure(() => exportAll(small, format, tenth));
    steps.push({
      name: `Export ${format}`,
      few: smallExport,
      all: await measure(() => exportAll(large, format, rows)),
    });
  }

  const timing = ({ seconds }: Run): Record<string, number> => ({
    Seconds: rounded(seconds, 1),
    'Rows a second': rounded(rows / seconds),
  });
  const highest = (size: 'few' | 'all'): number => Math.max(...steps.map((step) => step[size].peakMb));
  return {
    table: [
      ...steps.map(({ name, few: part, all: whole }) => ({
        Step: name,
        ...timing(whole),
        'Runtime MB, a tenth': rounded(part.peakMb),
        'Runtime MB, all': rounded(whole.peakMb),
      })),
      { Step: 'Bare COPY', ...timing(copy) },
    ],
    findings: [
      {
        what: `Import of ${rows.toLocaleString('en-US')} rows, against a bare COPY of them and their audit entries`,
        value: (steps[0]?.all.seconds ?? NaN) / copy.seconds,
        unit: 'x',
        atMost: 5,
      },
      {
        what: 'Peak memory of the runtime, against that on a tenth of the rows',
        value: highest('all') / highest('few'),
        unit: 'x',
        atMost: 1.5,
      },
    ],
  };
};

async function watched(pid: number, work: () => Promise<void>): Promise<Run> {
  let peakMb = megabytes(pid, 'RssAnon');
  const sampler = setInterval(() => (peakMb = Math.max(peakMb, megabytes(pid, 'RssAnon'))), SAMPLE_MS);
  const started = performance.now();
  await work().finally(() => clearInterval(sampler));
  return { seconds: (performance.now() - started) / 1000, peakMb };
}

/** Into the same tables, with their indexes, in one transaction. The audit entries are ready-made. */
async function bareCopy(
  { databaseUrl, namespace }: TestTenant,
  files: { orders: string; entries: string },
): Promise<void> {
  const client = new Client(databaseUrl);
  await client.connect();
  const copy = (file: string, table: string, columns: readonly string[], hasHeader: boolean): Promise<void> => {
    const target = `${qualify(namespace, table)} (${columns.map(quoteName).join(', ')})`;
    return pipeline(
      createReadStream(file),
      client.query(copyFrom(`COPY ${target} FROM STDIN (FORMAT csv, HEADER ${hasHeader})`)),
    );
  };
  try {
    await client.query('BEGIN');
    await copy(files.orders, 'Order', COLUMNS, true);
    await copy(files.entries, AUDIT_TABLE, AUDIT_COLUMNS, false);
    await client.query('COMMIT');
  } finally {
    await client.end();
  }
}

async function importFile(tenant: TestTenant, file: string, rows: number): Promise<void> {
  const answer = await text(await send(tenant, '/import/order', file));
  if (answer !== `{"imported":${rows}}`) throw new Error(`The import answered ${answer}`);
}

async function exportAll(tenant: TestTenant, format: string, rows: number): Promise<void> {
  const answer = await send(tenant, `/export/order?format=${format}`);
  if (answer.statusCode !== 200) throw new Error(`The export answered ${await text(answer)}`);
  let lines = 0;
  for await (const chunk of answer as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  const expected = { csv: rows + 1, jsonl: rows }[format] ?? lines;
  if (lines !== expected) throw new Error(`The export has ${lines} lines, and should have ${expected}.`);
}

function send({ url, key }: TestTenant, path: string, file?: string): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const options = { method: file ? 'POST' : 'GET', headers: { authorization: `Bearer ${key}` } };
    const outgoing = request(url + path, options, resolve).on('error', reject);
    if (file) createReadStream(file).pipe(outgoing);
    else outgoing.end();
  });
}
