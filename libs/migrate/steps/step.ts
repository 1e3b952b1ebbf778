import { qualify, quoteName } from '#sql';
import type { Column, StoredColumn, Table } from '../layout/layout.ts';
import type { Alteration, TableChange } from '../plan/changes.ts';
import type { Site } from '../plan/site.ts';

export const RISKS = ['safe', 'slow', 'breaking', 'destructive'] as const;
export type Risk = (typeof RISKS)[number];

/** All steps finish one stage before any starts the next. `plan/schedule.ts` has their order. */
export type Stage =
  /** Foreign keys and triggers go. Tables still have their old names. */
  | 'unlink'
  /** Indexes, checks and sequences go. */
  | 'release'
  /** Tables, indexes and sequences leave their old names. */
  | 'vacate'
  /** They take the new names that were in use until now. */
  | 'rename'
  /** The same two for columns and constraints. */
  | 'vacateColumns'
  | 'renameColumns'
  | 'alter'
  | 'create'
  /** These three build on existing tables, with the names that the `Site` gives. */
  | 'columns'
  | 'fill'
  | 'constrain'
  /** What was built online takes its real name. */
  | 'adopt'
  | 'require'
  | 'finish'
  | 'repair'
  | 'link'
  | 'data'
  /** After the switch. */
  | 'validate';

/** A statement, or online work that cannot be done under a brief exclusive lock. */
export type Action =
  | string
  | { readonly kind: 'scan'; readonly sql: string }
  | { readonly kind: 'index'; readonly index: string; readonly sql: string }
  /** `sql` updates the rows whose `ctid` is from $1 up to $2. */
  | { readonly kind: 'batches'; readonly table: string; readonly sql: string };

export type Script = { readonly [stage in Stage]?: readonly Action[] };

/** The tables as they would be after the deploy, for preflight. */
export interface Preview {
  /** A subquery. */
  readonly rows: (table: TableChange) => string;
  readonly columns: (table: TableChange) => (field: string) => string;
}

/** Finds the rows that would make a step fail. */
export interface Probe {
  readonly code: string;
  /** What is wrong with such rows, and what to do. */
  readonly message: string;
  readonly table: Alteration;
  readonly field?: string;
  /** A condition on `candidate`, a row of the table's preview. */
  readonly where: (preview: Preview) => string;
}

/** Data that a step hides. `table` and `column` are parts of the old layout. */
export interface Keepsake {
  readonly table: Table;
  readonly column?: Column;
  readonly became?: StoredColumn;
}

export interface Step {
  readonly kind: string;
  readonly risk: Risk;
  readonly reason: string;
  readonly summary: string;
  readonly model?: string;
  readonly field?: string;
  /** The existing tables that it changes. */
  readonly locks: readonly Table[];
  /** The tables that it reads through, its own first. If that one is large, a safe step is slow, unless `quick`. */
  readonly scans?: readonly Table[];
  readonly quick?: boolean;
  /** Statements compiled from the old schema stay correct after it. */
  readonly compatible?: boolean;
  readonly keeps?: Keepsake;
  /** The artifacts that it uses up. */
  readonly consumes?: readonly string[];
  readonly probes?: readonly Probe[];
  readonly script: (site: Site) => Script;
}

export function alterTable({ namespace }: Site, { name }: Table, action: string): string {
  return `ALTER TABLE ${qualify(namespace, name)} ${action}`;
}

export function alterColumn(site: Site, table: Table, column: string, action: string): string {
  return alterTable(site, table, `ALTER COLUMN ${quoteName(column)} ${action}`);
}

export function joinScripts(...scripts: readonly Script[]): Script {
  const joined: Record<string, readonly Action[]> = {};
  for (const [stage, actions] of scripts.flatMap((script) => Object.entries(script))) {
    joined[stage] = [...(joined[stage] ?? []), ...actions];
  }
  return joined;
}

/** The members of a step that is about one field. */
export function aboutField({ before, after }: Alteration, { key }: Column): Pick<Step, 'model' | 'field' | 'locks'> {
  return { model: after.key, field: key, locks: [before] };
}
