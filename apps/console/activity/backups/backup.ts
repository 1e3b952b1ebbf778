export const KINDS = {
  manual: 'Manual',
  scheduled: 'Scheduled',
  uploaded: 'Uploaded',
  before_restore: 'Before a restore',
} as const;

export interface Backup {
  readonly id: string;
  readonly kind: keyof typeof KINDS;
  readonly label: string | null;
  readonly status: 'pending' | 'ready' | 'failed';
  readonly error: string | null;
  readonly contents: {
    readonly tenantId: string;
    readonly takenAt: string;
    readonly version: number;
    readonly bytes: number;
    readonly rows: number;
    readonly users: number;
    readonly files: number;
    readonly warnings: readonly string[];
  } | null;
  readonly verifiedAt: string | null;
  readonly createdAt: string;
}

export function nameOf({ label, kind }: Backup): string {
  return label ?? (kind === 'before_restore' ? KINDS[kind] : `${KINDS[kind]} backup`);
}
