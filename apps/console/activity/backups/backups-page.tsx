import { DatabaseBackup, Plus, Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useControlList, useTenant, type Operation } from '../../api/index.ts';
import {
  Button,
  Empty,
  formatBytes,
  formatNumber,
  Page,
  PagedTable,
  PageHeader,
  Status,
  Text,
  Time,
  useParam,
  useParamHref,
  useSetParams,
} from '../../kit/index.ts';
import { BackupActions } from './backup-actions.tsx';
import { TakeDialog, UploadDialog } from './backup-dialogs.tsx';
import { BackupSheet } from './backup-sheet.tsx';
import { KINDS, nameOf, type Backup } from './backup.ts';
import { Schedule } from './schedule.tsx';
import { Work } from './work.tsx';

export function BackupsPage(): ReactNode {
  const { base, canWrite, isOwner } = useTenant();
  const backups = useControlList<Backup>(`${base}/backups`, { limit: 50 }, { refetchInterval: 10_000 });
  const [openId, setOpenId] = useParam('backup');
  const setParams = useSetParams();
  const paramHref = useParamHref();
  const [dialog, setDialog] = useState<'take' | 'upload'>();
  const close = (): void => setDialog(undefined);
  const follow = ({ id }: Operation): void => setParams({ operation: id, backup: null });
  return (
    <Page>
      <PageHeader
        title="Backups"
        description="Each is the whole tenant at one moment, in one encrypted archive. The API is served while it is taken."
        actions={
          canWrite && (
            <>
              {isOwner && (
                <Button icon={Upload} onClick={() => setDialog('upload')}>
                  Upload
                </Button>
              )}
              <Button variant="primary" icon={Plus} onClick={() => setDialog('take')}>
                Back up now
              </Button>
            </>
          )
        }
      />
      <Work />
      <Schedule />
      <PagedTable
        label="Backups"
        list={backups}
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ backup: id })}
        columns={[
          { header: 'Backup', cell: nameOf },
          { header: 'Taken', cell: ({ contents, createdAt }) => <Time value={contents?.takenAt ?? createdAt} /> },
          { header: 'Kind', cell: ({ kind }) => <Text tone="muted">{KINDS[kind]}</Text>, secondary: true },
          {
            header: 'Status',
            cell: ({ status, verifiedAt }) =>
              verifiedAt ? <Status value="verified" tone="success" /> : <Status value={status} />,
          },
          {
            header: 'Rows',
            align: 'end',
            cell: ({ contents }) => contents && formatNumber(contents.rows),
            secondary: true,
          },
          {
            header: 'Size',
            align: 'end',
            cell: ({ contents }) => contents && formatBytes(contents.bytes),
            secondary: true,
          },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (backup) => canWrite && <BackupActions backup={backup} onStarted={follow} />,
          },
        ]}
        empty={
          <Empty icon={DatabaseBackup} title="No backups yet">
            Take one before a risky change, and set a schedule for the rest.
          </Empty>
        }
      />
      {dialog === 'take' && <TakeDialog onStarted={follow} onClose={close} />}
      {dialog === 'upload' && <UploadDialog onClose={close} />}
      {openId && <BackupSheet id={openId} onClose={() => setOpenId('')} />}
    </Page>
  );
}
