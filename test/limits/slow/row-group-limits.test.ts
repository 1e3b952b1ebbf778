import { gzipSync } from 'node:zlib';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { bytesOf } from '../../../libs/transfer/files.fixture.ts';
import { ROW_GROUP_BYTES } from '../../../libs/transfer/limits.ts';
import { createTenant } from '../../support/index.ts';
import { boundaries, built, MIB, times } from '../boundaries.fixture.ts';

// The figure bounds three things apart: a group's buffers, the values that it declares, and the heap that decodes it.

const { openParquet } = await built('libs/transfer/read/parquet/parquet.js');

/** A file of one row group, and the bytes that its columns take as they are stored and as they are unpacked. */
async function fileOf(type: string, columns: object[]) {
  const columnData = columns.map((column, at) => ({ name: `c${at}`, encoding: 'PLAIN', ...column }));
  const schema = [
    { name: 'root', num_children: columns.length },
    ...columnData.map(({ name }) => ({ name, type, repetition_type: 'REQUIRED' })),
  ];
  let unpacked = 0;
  const GZIP = (page: Uint8Array) => {
    unpacked += page.length;
    return gzipSync(page, { level: 1 });
  };
  const writer = new ByteWriter();
  const file = new ParquetWriter({ writer, schema, codec: 'GZIP', compressors: { GZIP }, statistics: false });
  await file.write({ columnData, rowGroupSize: Infinity });
  await file.finish();
  const [group] = file.row_groups;
  return { content: Buffer.from(writer.getBuffer()), buffers: Number(group.total_compressed_size) + unpacked };
}

/** The whole group is decoded before its first row is given. */
async function decode({ content }: { content: Buffer }) {
  const rows = (await openParquet(bytesOf(content, MIB))).rows();
  const { value } = await rows.next();
  await rows.return();
  expect(value[0].number).toBe(1);
}

/** One column unpacks to most of it, and one that is stored as it is makes up the rest. */
async function withBuffers(bytes: number) {
  const [count, zeros] = [500, new Uint8Array(MIB)];
  const padded = (length: number) =>
    fileOf('BYTE_ARRAY', [
      { data: times(count, () => zeros) },
      { data: times(count, (at) => new Uint8Array(at === count - 1 ? length : 0)), codec: 'UNCOMPRESSED' },
    ]);
  const file = await padded(2 * MIB + bytes - (await padded(2 * MIB)).buffers);
  expect(file.buffers).toBe(bytes);
  await decode(file);
}

boundaries([{ ROW_GROUP_BYTES }], [['rowGroupBytes', withBuffers]]);

async function withIntegers(rows: number, columns: number) {
  const data = new Int32Array(rows);
  const all = times(columns, () => ({ data }));
  await decode(await fileOf('INT32', all));
}

test('a group may have one value for each 16 bytes, and not a row more', async () => {
  const columns = 1024;
  const rows = ROW_GROUP_BYTES.max / 16 / columns;
  await withIntegers(rows, columns);
  await expect(withIntegers(rows + 1, columns)).rejects.toThrow('rowGroupBytes');
});

test('a group of narrow rows is decoded until it fills the heap', async () => {
  // V8 takes 64 bytes for a row of one small integer.
  const rows = ROW_GROUP_BYTES.max / 64;
  await withIntegers(rows * 0.75, 1);
  // In a running Terrace, which must outlive the thread.
  const { service } = await createTenant({ schema: 'model Row {\n c0 Int @id\n}' });
  const { content } = await fileOf('INT32', [{ data: new Int32Array(rows * 1.25) }]);
  const { body } = await service.post('/import/row?format=parquet', content);
  expect(body).toMatchObject({ status: 413, limit: { name: 'rowGroupBytes' } });
  expect((await service.get('/api/row')).body.items).toEqual([]);
});
