import type { ReactNode } from 'react';
import { path, useControl, useTenant } from '../../api/index.ts';
import {
  Alert,
  Details,
  formatBytes,
  formatNumber,
  Loaded,
  Sheet,
  Stack,
  Status,
  Text,
  Time,
} from '../../kit/index.ts';
import { KINDS, nameOf, type Backup } from './backup.ts';

export function BackupSheet({ id, onClose }: { readonly id: string; readonly onClose: () => void }): ReactNode {
  const { base, tenant } = useTenant();
  const query = useControl<Backup>(base + path`/backups/${id}`);
  return (
    <Sheet title={query.data ? nameOf(query.data) : 'Backup'} onClose={onClose}>
      <Loaded query={query}>
        {({ kind, status, error, contents, verifiedAt, createdAt }) => (
          <Stack gap={4}>
            {error && (
              <Alert tone="danger" title="It failed">
                {error}
              </Alert>
            )}
            {contents && contents.tenantId !== tenant.id && <Alert>This is a backup of another tenant.</Alert>}
            {contents?.warnings.map((warning) => (
              <Alert key={warning} tone="warning">
                {warning}
              </Alert>
            ))}
            <Details
              items={[
                ['Status', <Status key="status" value={status} />],
                ['Kind', KINDS[kind]],
                ['Taken', <Time key="taken" value={contents?.takenAt ?? createdAt} absolute />],
                ['Verified', <Time key="verified" value={verifiedAt} fallback="Not yet" absolute />],
                contents !== null && ['Schema version', contents.version],
                contents !== null && ['Rows', formatNumber(contents.rows)],
                contents !== null && ['Users', formatNumber(contents.users)],
                contents !== null && ['Files', formatNumber(contents.files)],
                contents !== null && ['Size', formatBytes(contents.bytes)],
                [
                  'Id',
                  <Text key="id" mono>
                    {id}
                  </Text>,
                ],
              ]}
            />
          </Stack>
        )}
      </Loaded>
    </Sheet>
  );
}
