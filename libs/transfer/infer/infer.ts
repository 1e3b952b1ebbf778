import { isDeepStrictEqual } from 'node:util';
import type { ProblemItem } from '#problem';
import { quoted } from '#query';
import { compileSchema, modelNamed } from '#schema';
import { textRefusal } from '#values';
import { unreadable, type Bytes } from '../bytes.ts';
import { Conventions } from '../cells/conventions.ts';
import { Headers, labelOf, refusedFile } from '../columns.ts';
import { finder, looseName } from '../names.ts';
import type { ReadOptions } from '../options.ts';
import { openTable } from '../read/open.ts';
import type { Table } from '../read/table.ts';
import { candidateFields } from './candidates.ts';
import { ColumnGuess } from './column-guess.ts';
import { draftModel, modelName, type DraftColumn } from './draft.ts';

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
  const { guesses, rows } = await guessColumns(table, options, (header) => keyNames.includes(looseName(header)));

  const ignored = finder(options.ignore ?? [], (header) => [header]);
  const columns: DraftColumn[] = [];
  const errors: ProblemItem[] = [];
  for (const [index, guess] of guesses.entries()) {
    const header = table.headers[index] ?? '';
    const label = labelOf(header, index);
    const { candidate, filled, isDistinct, error } = guess.verdict();
    if (ignored(label) !== undefined || (header === '' && filled === 0)) continue;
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

  const source = draftModel(model, columns);
  const schema = compileSchema(source);
  const headers = new Headers(schema, { model: modelNamed(schema, model) }, { kind: 'service' }, options, true);
  const isHeader = (text: string): boolean => headers.fieldOf(text) !== undefined;
  if (table.header?.row !== undefined)
    requireSameHeader(table, await openTable(bytes, { ...expected, isHeader }, options));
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

async function guessColumns(
  table: Table,
  options: ReadOptions,
  mayBeKey: (header: string) => boolean,
): Promise<{ guesses: ColumnGuess[]; rows: number }> {
  const conventions = new Conventions(table, options);
  // After this, the headers of JSON are all known too.
  await conventions.survey(() => 'unknown');
  const { schema, fields } = candidateFields();
  const guesses = table.headers.map(
    (header, index) => new ColumnGuess({ schema, index, conventions, options }, fields, mayBeKey(header)),
  );
  let count = 0;
  for await (const rows of table.rows()) {
    for (const { number, cells, fault } of rows) {
      if (fault) throw refusedFile([{ row: number, code: 'malformed', message: fault }]);
      for (const [index, guess] of guesses.entries()) guess.add(cells[index], number);
      count++;
    }
  }
  return { guesses, rows: count };
}
