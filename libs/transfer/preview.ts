import { stringifyJson } from '#values';
import { Headers, labelOf } from './columns.ts';
import { PREVIEW_CELL_LENGTH, PREVIEW_ROWS } from './limits.ts';
import type { ReadOptions } from './options.ts';
import { openTable } from './read/open.ts';
import { writtenText, type Cell, type Row } from './read/table.ts';
import { expectedOf, type FileToImport, type Importer } from './source.ts';

export interface Preview {
  /** `header` is what `map` and `ignore` call the column. `field` is null if it stands for none. */
  readonly columns: readonly { readonly header: string; readonly field: string | null; readonly ignored: boolean }[];
  readonly rows: readonly { readonly row: number; readonly cells: readonly (string | null)[] }[];
  readonly notes: readonly string[];
}

/** The start of a file as it is written, and the field that each column would go to. No value is judged. */
export async function previewFile(importer: Importer, file: FileToImport, options: ReadOptions): Promise<Preview> {
  const { schema, principal } = importer;
  const headers = new Headers(schema, file.dataset, principal, options, false);
  const table = await openTable(file.bytes, expectedOf(schema, file.dataset, headers), options);
  const first: Row[] = [];
  for await (const rows of table.rows()) {
    importer.signal.throwIfAborted();
    first.push(...rows.slice(0, PREVIEW_ROWS - first.length));
    if (first.length === PREVIEW_ROWS) break;
  }
  const columns = table.headers.map((name, index) => {
    const header = labelOf(name, index);
    const field = headers.fieldOf(header);
    return { header, field: typeof field === 'object' ? field.name : null, ignored: field === 'ignored' };
  });
  const rows = first.map(({ number, cells }) => ({
    row: number,
    cells: columns.map((_, index) => textOf(cells[index])?.slice(0, PREVIEW_CELL_LENGTH).toWellFormed() ?? null),
  }));
  return { columns, rows, notes: table.notes };
}

function textOf(cell: Cell): string | undefined {
  if (cell === null || typeof cell !== 'object') return cell ?? undefined;
  if (cell.kind === 'json') return cell.json === null ? undefined : (writtenText(cell) ?? stringifyJson(cell.json));
  return cell.kind === 'number' ? cell.text : undefined;
}
