import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { parquetMetadataAsync, parquetRead, parquetSchema, type AsyncBuffer, type Compressors } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { PIECE_CHARACTERS, ROW_GROUP_BYTES } from '../../limits.ts';
import type { Row } from '../table.ts';
import { PADDED_KEY, type Said, type Task } from './messages.ts';
import { cellMaker, withoutConversions } from './values.ts';

// The entry point of the thread that `parquet.ts` starts.

const { size, wantsRows } = workerData as Task;

/** More than this in one row group would not fit the heap, and asking for them could end the process. */
const GROUP_VALUES = ROW_GROUP_BYTES.max / 16;

let lastTurn: Promise<unknown> = Promise.resolve();
/** Buffers lie outside the heap, so they are counted apart. */
let buffered = 0;

function say(said: Said): Promise<Uint8Array | undefined> {
  const turn = lastTurn.then(async () => {
    if (!parentPort) throw new Error('The decoder runs only as a worker');
    parentPort.postMessage(said);
    const [answer] = (await once(parentPort, 'message')) as [Uint8Array | undefined];
    return answer;
  });
  lastTurn = turn;
  return turn;
}

class TooLarge extends Error {}

function reserve(bytes: number): void {
  if ((buffered += bytes) > ROW_GROUP_BYTES.max) throw new TooLarge();
}

const file: AsyncBuffer = {
  byteLength: size,
  async slice(start, end = size) {
    if (!(start >= 0 && start <= end && end <= size)) throw new Error('parquet offset is outside the file');
    reserve(end - start);
    return new Uint8Array((await say({ kind: 'need', start, end })) ?? []).buffer;
  },
};

const counted: Compressors = Object.fromEntries(
  Object.entries(compressors).map(([codec, expand]) => [
    codec,
    (input: Uint8Array, length: number): Uint8Array => {
      reserve(length);
      return expand(input, length);
    },
  ]),
);

async function decodeFile(): Promise<void> {
  const stored = await parquetMetadataAsync(file, { geoparquet: false });
  const columns = parquetSchema(stored).children;
  await say({ kind: 'headers', headers: columns.map(({ element }) => element.name) });
  if (!wantsRows) return;

  const padded = JSON.parse(
    stored.key_value_metadata?.find(({ key }) => key === PADDED_KEY)?.value ?? '[]',
  ) as string[];
  const makers = columns.map((column) => cellMaker(column, padded.includes(column.element.name)));
  const metadata = { ...stored, schema: stored.schema.map(withoutConversions) };
  let number = 0;
  for (const group of stored.row_groups) {
    const count = Number(group.num_rows);
    const values = group.columns.reduce(
      (sum, { meta_data }) => sum + Math.max(count, Number(meta_data?.num_values)),
      0,
    );
    if (values > GROUP_VALUES) throw new TooLarge();
    buffered = 0;
    let records: unknown[][] = [];
    const range = { rowStart: number, rowEnd: number + count };
    await parquetRead({
      file,
      metadata,
      ...range,
      compressors: counted,
      utf8: false,
      onComplete: (all) => (records = all),
    });
    if (records.length !== count) throw new Error('parquet row group lacks rows');

    let [rows, held]: [Row[], number] = [[], 0];
    for (const record of records) {
      const cells = makers.map((make, at) => make(record[at]));
      const rowSize = cells.reduce((sum, cell) => sum + (typeof cell === 'string' ? cell.length : 0) + 8, 1);
      rows.push({ number: ++number, cells, size: rowSize });
      if ((held += rowSize) < PIECE_CHARACTERS) continue;
      await say({ kind: 'rows', rows });
      [rows, held] = [[], 0];
    }
    await say({ kind: 'rows', rows });
  }
}

try {
  await decodeFile();
  await say({ kind: 'done' });
} catch (error) {
  if (!(error instanceof TooLarge)) throw error;
  await say({ kind: 'tooLarge' });
}
