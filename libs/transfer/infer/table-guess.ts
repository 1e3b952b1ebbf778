import { Conventions } from '../cells/conventions.ts';
import { refusedFile } from '../columns.ts';
import type { ReadOptions } from '../options.ts';
import type { Table } from '../read/table.ts';
import { isLabelledTotal } from '../totals.ts';
import { candidateFields } from './candidates.ts';
import { ColumnGuess, type Verdict } from './column-guess.ts';

export interface TableGuess {
  readonly verdicts: readonly Verdict[];
  readonly rows: number;
  readonly mayHaveTotals: boolean;
}

export interface ColumnRoles {
  mayBeKey(header: string): boolean;
  isIgnored(index: number): boolean;
}

const NUMBERS = /^(Int|BigInt|Decimal|Float)$/;

/** The type of each column, under the conventions that an import into those types would find. */
export async function guessTable(table: Table, options: ReadOptions, roles: ColumnRoles): Promise<TableGuess> {
  const conventions = new Conventions(table, options);
  // After this, the headers of JSON are all known too.
  await conventions.survey(() => 'unknown');
  const first = await guessOnce(table, conventions, options, roles);
  // An import heeds only the decimal marks of fields that are numbers. A column that shows a mark is read by its own,
  // so a second guess cannot change which those are.
  const isNumber = (index: number): boolean =>
    !roles.isIgnored(index) && NUMBERS.test(first.verdicts[index]?.candidate.type ?? '');
  return conventions.takeMarksFrom(isNumber) ? guessOnce(table, conventions, options, roles) : first;
}

async function guessOnce(
  table: Table,
  conventions: Conventions,
  options: ReadOptions,
  roles: ColumnRoles,
): Promise<TableGuess> {
  const { schema, fields } = candidateFields();
  const guesses = table.headers.map(
    (header, index) => new ColumnGuess({ schema, index, conventions, options }, fields, roles.mayBeKey(header)),
  );
  let count = 0;
  let mayHaveTotals = false;
  for await (const rows of table.rows()) {
    mayHaveTotals ||= rows.some(isLabelledTotal);
    for (const { number, cells, fault } of rows) {
      if (fault) throw refusedFile([{ row: number, code: 'malformed', message: fault }]);
      for (const [index, guess] of guesses.entries()) guess.add(cells[index], number);
      count++;
    }
  }
  return { verdicts: guesses.map((guess) => guess.verdict()), rows: count, mayHaveTotals };
}
