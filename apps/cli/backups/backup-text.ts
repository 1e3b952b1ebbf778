import { counted, properties } from '../terminal/output.ts';

export interface Backup {
  readonly id: string;
  readonly kind: string;
  readonly label: string | null;
  readonly status: string;
  readonly error: string | null;
  readonly contents: {
    readonly takenAt: string;
    readonly version: number;
    readonly bytes: number;
    readonly rows: number;
    readonly users: number;
    readonly warnings: readonly string[];
  } | null;
  readonly verifiedAt: string | null;
  readonly createdAt: string;
}

export function describeBackup({ id, kind, label, status, error, contents, verifiedAt }: Backup): string {
  const shown = properties({
    id,
    kind,
    label,
    status,
    error,
    taken: contents?.takenAt,
    version: contents?.version,
    holds: contents && `${counted(contents.rows, 'row')}, ${counted(contents.users, 'user')}`,
    size: contents && counted(contents.bytes, 'byte'),
    verified: verifiedAt,
  });
  return [shown, ...(contents?.warnings ?? []).map((warning) => `Warning: ${warning}`)].join('\n');
}
