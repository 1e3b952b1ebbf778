import { compileSchema, modelNamed, scalarNamed, type ScalarField, type Schema } from '#schema';
import { isJsonArray, isJsonObject, numberText, type Json } from '#values';
import { writtenText, type Cell } from '../read/table.ts';

/** A type that a column may have. */
export interface Candidate {
  readonly type: string;
  readonly native?: string;
  /** False for a cell that the type could take, but that nobody would mean it for. */
  readonly suits: (cell: Cell, value: Json) => boolean;
}

export const TEXT: Candidate = { type: 'String', suits: () => true };

/** The first that every cell of a column suits is the column's type. */
const CANDIDATES: readonly Candidate[] = [
  { type: 'Int', suits: isWhole },
  { type: 'BigInt', suits: isWhole },
  { type: 'Decimal', suits: (cell, value) => isAmount(cell) && !/e/i.test(numberText(value) ?? '') },
  { type: 'Float', suits: isAmount },
  { type: 'Boolean', suits: (cell) => !/^\s*(on|si|non|sim)\s*$/i.test(writtenText(cell) ?? '') },
  { type: 'DateTime', native: '@db.Date', suits: (cell) => isDate(cell) && !writtenText(cell)?.includes(':') },
  { type: 'DateTime', suits: isDate },
  { type: 'DateTime', native: '@db.Time', suits: () => true },
  { type: 'String', native: '@db.Uuid', suits: () => true },
  { type: 'Int[]', suits: () => true },
  { type: 'String[]', suits: () => true },
  { type: 'Json', suits: (_cell, value) => isJsonArray(value) || isJsonObject(value) },
  TEXT,
  { type: 'Json', suits: () => true },
];

/** A field of each candidate's type, so that a column is judged by the very code that will import it. */
export function candidateFields(): { schema: Schema; fields: ReadonlyMap<Candidate, ScalarField> } {
  const lines = CANDIDATES.map(({ type, native = '' }, at) => `c${at} ${type} ${native}`);
  const schema = compileSchema(`model Candidates {\n  id Int @id\n${lines.join('\n')}\n}`);
  const model = modelNamed(schema, 'Candidates');
  return { schema, fields: new Map(CANDIDATES.map((candidate, at) => [candidate, scalarNamed(model, `c${at}`)])) };
}

/** Postcodes and telephone numbers are digits too, and would lose their first characters. */
function isAmount(cell: Cell): boolean {
  if (typeof cell === 'object' && cell?.kind === 'number') return (cell.sheet?.width ?? 0) < 2;
  return !/^\s*(0\d|\+)/.test(writtenText(cell) ?? '');
}

function isWhole(cell: Cell, value: Json): boolean {
  return isAmount(cell) && !/[.e]/i.test(numberText(value) ?? '');
}

function isDate(cell: Cell): boolean {
  return /\D/.test(writtenText(cell)?.trim() ?? '');
}
