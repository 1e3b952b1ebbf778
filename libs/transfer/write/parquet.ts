import type { ExportCursor } from '#query';
import { ROW_GROUP } from '../limits.ts';
import { PADDED_KEY } from '../read/parquet/messages.ts';
import { needsMeasuring, parquetColumn } from './parquet-columns.ts';
import { cellsOf } from './text.ts';

export async function* writeParquet(cursor: ExportCursor): AsyncGenerator<Buffer> {
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer');
  const measured = cursor.fields.filter(needsMeasuring);
  const digits = measured.length > 0 ? (await cursor.measure(measured)).digits : [];
  const columns = cursor.fields.map((field) => parquetColumn(field, digits[measured.indexOf(field)]));
  const padded = columns.filter(({ isPadded }) => isPadded).map(({ name }) => name);

  const output = new ByteWriter();
  const file = new ParquetWriter({
    writer: output,
    schema: [{ name: 'root', num_children: columns.length }, ...columns.flatMap(({ elements }) => elements)],
    kvMetadata: padded.length > 0 ? [{ key: PADDED_KEY, value: JSON.stringify(padded) }] : undefined,
  });
  /** What has been written since the last time. The writer's offsets count on. */
  function written(): Buffer {
    const bytes = Buffer.from(output.getBuffer());
    output.index = 0;
    return bytes;
  }

  const emptyGroup = (): { name: string; data: unknown[] }[] => columns.map(({ name }) => ({ name, data: [] }));
  let [columnData, rows, size] = [emptyGroup(), 0, 0];
  for await (const lines of cursor.lines('cells')) {
    for (const cells of cellsOf(lines)) {
      for (const [at, { valueOf }] of columns.entries()) {
        const cell = cells[at];
        columnData[at]?.data.push(typeof cell === 'string' ? valueOf(cell) : null);
      }
    }
    rows += lines.length;
    size += lines.reduce((sum, { length }) => sum + length, 0);
    if (rows < ROW_GROUP.rows && size < ROW_GROUP.characters) continue;
    await file.write({ columnData, rowGroupSize: rows });
    [columnData, rows, size] = [emptyGroup(), 0, 0];
    yield written();
  }
  if (rows > 0) await file.write({ columnData, rowGroupSize: rows });
  // The library would have put JSON through `JSON.stringify`, so it has been written as text and is named only now.
  file.schema = file.schema.map((element) =>
    element.logical_type?.type === 'JSON' ? { ...element, converted_type: 'JSON' } : element,
  );
  await file.finish();
  yield written();
}
