import { isDeepStrictEqual } from 'node:util';
import type { ProblemItem } from '#problem';
import { quoted } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { textRefusal } from '#values';
import { unreadable, type Bytes } from '../bytes.ts';
import { Headers, labelOf, refusedFile } from '../columns.ts';
import { finder, looseName } from '../names.ts';
import type { ReadOptions } from '../options.ts';
import { openTable } from '../read/open.ts';
import type { Table } from '../read/table.ts';
import { Records } from '../records.ts';
import { readRecords } from '../source.ts';
import { draftModel, modelName, type DraftColumn } from './draft.ts';
import { guessTable } from './table-guess.ts';

export interface Inferred {
  readonly model: string;
  /** A schema of the one model. */
  readonly source: string;
  readonly rows: number;
  readonly notes: readonly string[];
}

/** Drafts a model that every row of the file fits. `name` is the model's, or the file's without its extension. */
export async function inferModel(bytes: Bytes, name: string, options: ReadOptions): Promise<Inferred> {
  const model = modelName(name);
  const expected = { isHeader: () => false, isSheet: (sheet: string) => looseName(sheet) === looseName(name) };
  const table = await openTable(bytes, expected, options);
  const keyNames = ['', model, model.replace(/s$/, '')].map((stem) => looseName(`${stem}Id`));
  const ignored = finder(options.ignore ?? [], (header) => [header]);
  const isIgnored = (index: number): boolean => ignored(labelOf(table.headers[index] ?? '', index)) !== undefined;
  const mayBeKey = (header: string): boolean => keyNames.includes(looseName(header));
  const { verdicts, rows, mayHaveTotals } = await guessTable(table, options, { mayBeKey, isIgnored });

  const columns: DraftColumn[] = [];
  const unnamed: string[] = [];
  const errors: ProblemItem[] = [];
  for (const [index, { candidate, filled, isDistinct, error }] of verdicts.entries()) {
    const header = table.headers[index] ?? '';
    const label = labelOf(header, index);
    if (isIgnored(index)) continue;
    if (header === '' && filled === 0 && !error) {
      unnamed.push(label);
      continue;
    }
    const place = { column: index + 1, field: label };
    if (error) errors.push({ ...error, ...place });
    const unfit = textRefusal(label);
    if (unfit) errors.push({ column: index + 1, row: table.header?.row, code: unfit.code, message: unfit.message });
    if (columns.some((column) => column.label === label)) {
      const message = `Two columns are called ${quoted(label)}. Rename or remove one.`;
      errors.push({ ...place, row: table.header?.row, code: 'duplicate', message });
    }
    const isOptional = filled < rows || filled === 0;
    const isKey = isDistinct && !isOptional && /^(Int|BigInt|String)$/.test(candidate.type);
    columns.push({ label, candidate, isOptional, isId: isKey && !columns.some(({ isId }) => isId) });
  }
  if (errors.length > 0) throw refusedFile(errors);

  const source = draftModel(model, columns, unnamed);
  const schema = compileSchema(source);
  const headers = new Headers(schema, { model: modelNamed(schema, model) }, { kind: 'service' }, options, true);
  const isHeader = (text: string): boolean => headers.fieldOf(text) !== undefined;
  const mistaken = unnamed.find(isHeader);
  if (mistaken) {
    throw unreadable(
      `An empty column with no name goes by ${quoted(mistaken)}, as another does. Rename or remove one.`,
    );
  }
  if (table.header?.row !== undefined) {
    requireSameHeader(table, await openTable(bytes, { ...expected, isHeader }, options));
  }
  if (mayHaveTotals && options.lastRow === undefined) {
    const records = new Records(schema, table, headers, options);
    await records.checkHeader();
    // Reading them refuses a row of totals.
    for await (const _ of readRecords(records, true));
  }
  return { model, source, rows, notes: table.notes };
}

/** An import takes the row and the delimiter that give the most names that it knows, and the draft knew none. */
function requireSameHeader(drafted: Table, imported: Table): void {
  if (imported.header?.row !== drafted.header?.row) {
    throw unreadable(
      `Row ${imported.header?.row} or row ${drafted.header?.row} could be the header. Say which with headerRow.`,
    );
  }
  if (!isDeepStrictEqual(imported.headers, drafted.headers)) {
    throw unreadable('More than one character could be what separates the cells. Say which with delimiter.');
  }
}
