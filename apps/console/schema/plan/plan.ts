export type Risk = 'safe' | 'slow' | 'breaking' | 'destructive';

export interface Step {
  readonly kind: string;
  readonly risk: Risk;
  readonly reason: string;
  readonly summary: string;
  readonly model?: string;
  readonly field?: string;
  /** A rollout's plan has no SQL and no rows, which differ from tenant to tenant. */
  readonly sql?: string;
  readonly rows?: number;
  readonly outcome?: 'pending' | 'done' | 'failed' | 'undone' | 'skipped';
  readonly durationMs?: number;
}

export interface Warning {
  readonly message: string;
  readonly line?: number;
}

export interface Blocker {
  readonly model: string;
  readonly message: string;
  readonly count: number;
  /** The first ids. */
  readonly rows: readonly string[];
}

export interface PolicyChange {
  readonly change: 'added' | 'removed';
  readonly model: string;
  readonly field?: string;
  readonly rule: string;
}

export interface Plan {
  readonly steps: readonly Step[];
  readonly warnings: readonly Warning[];
  readonly policies: readonly PolicyChange[];
  readonly requires: readonly Risk[];
}

export interface TenantPlan extends Plan {
  /** The live one. */
  readonly version: number;
  readonly status: 'planned' | 'unchanged' | 'succeeded';
  readonly blockers: readonly Blocker[];
}

export const RISK_TONES = { safe: 'success', slow: 'info', breaking: 'warning', destructive: 'danger' } as const;

export const RISK_MEANINGS: Readonly<Record<Risk, string>> = {
  safe: 'The API keeps its names and types.',
  slow: 'A large table is read or rewritten. Requests go on meanwhile.',
  breaking: 'Requests that work today may fail afterwards.',
  destructive: 'Data leaves the API. What is dropped stays recoverable until it is purged.',
};

const REASONS = new Map([
  ['new_table', 'A new, empty table.'],
  ['new_column', 'A new column.'],
  ['new_relation', 'A new foreign key.'],
  ['requires_value', 'Writes that leave it out will be refused.'],
  ['hides_data', 'Its data leaves the API, and is kept until it is purged.'],
  ['restores_data', 'Its hidden data comes back.'],
  ['renames_api', 'Requests that use the old name will fail.'],
  ['renames_storage', 'Only its name in the database changes.'],
  ['widens_type', 'The new type holds every old value.'],
  ['rewrites_rows', 'Existing rows are rewritten, in batches.'],
  ['changes_type', 'Callers get, and must send, another type.'],
  ['narrows_type', 'Some values that fit today will be refused.'],
  ['lossy_conversion', 'Digits or spelling may be lost. The old values are kept.'],
  ['allows_null', 'It may be left empty.'],
  ['changes_default', 'Only later writes are affected.'],
  ['allows_values', 'More values are accepted.'],
  ['removes_enum_value', 'Requests that use a removed value will fail.'],
  ['builds_index', 'The index is built without stopping writes.'],
  ['drops_index', 'Queries that used it may be slower.'],
  ['drops_constraint', 'The database no longer enforces it.'],
  ['changes_key', 'Records get other ids.'],
  ['validates_rows', 'Existing rows are checked against it.'],
  ['metadata_only', 'No table changes.'],
  ['custom_sql', 'Terrace cannot tell what this SQL does, and keeps no copy of what it changes.'],
]);

export function explainReason(reason: string): string {
  return REASONS.get(reason) ?? reason.replaceAll('_', ' ');
}
