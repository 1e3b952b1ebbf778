import { z } from 'zod';
import type { Manifest } from '#archive';
import { FAULT_REASONS } from '#audit';
import { BACKUP_KINDS, BACKUP_STATUSES, type Backup, type BackupContents } from '#registry';
import { USERS_TABLE } from '#system-tables';
import { timestamp } from '../api/fields.ts';

export const ARCHIVE_TYPE = 'application/vnd.terrace.backup';

const WARNINGS = 20;

export const backupView = z.object({
  id: z.string(),
  kind: z.enum(BACKUP_KINDS),
  label: z.string().nullable(),
  status: z.enum(BACKUP_STATUSES),
  error: z.string().nullable(),
  contents: z
    .object({
      tenantId: z.string(),
      takenAt: timestamp,
      version: z.int(),
      bytes: z.number(),
      rows: z.number(),
      users: z.number(),
      files: z.number(),
      warnings: z.array(z.string()),
    })
    .nullable(),
  verifiedAt: timestamp.nullable(),
  createdAt: timestamp,
});

export const verificationView = z.object({
  id: z.string(),
  verifiedAt: timestamp,
  tables: z.array(z.object({ name: z.string(), rows: z.number(), checksum: z.string() })),
  /** A chain that was broken when the backup was taken is restored as it was. */
  audit: z.object({
    ok: z.boolean(),
    checked: z.int(),
    fault: z.object({ entryId: z.string().nullable(), reason: z.enum(FAULT_REASONS), message: z.string() }).nullable(),
  }),
});

export type BackupView = z.output<typeof backupView>;
export type VerificationView = z.output<typeof verificationView>;

export function viewBackup(backup: Backup): BackupView {
  return backupView.parse(backup);
}

export function contentsOf(manifest: Manifest, bytes: number): BackupContents {
  const { tenantId, takenAt, version, tables, strays } = manifest;
  const rows = tables.reduce((sum, table) => sum + (table.group === 'model' ? table.rows : 0), 0);
  const warnings = strays
    .slice(0, WARNINGS)
    .map((stray) => `No deploy made the ${stray}, and it is not in the backup.`);
  const [users, files] = [rowsOf(manifest, 'system', USERS_TABLE), manifest.files?.count ?? 0];
  return { tenantId, takenAt, version, bytes, rows, users, files, warnings };
}

export function rowsOf({ tables }: Manifest, group: 'system' | 'shared', name: string): number {
  return tables.find((table) => table.group === group && table.name === name)?.rows ?? 0;
}
