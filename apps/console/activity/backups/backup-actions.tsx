import { ArchiveRestore, Download, KeyRound, ShieldCheck, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, saveFrom, useAction, useTenant, type Operation } from '../../api/index.ts';
import { Alert, CodeBlock, Confirm, Dialog, Menu, MenuItem, MenuSeparator, Stack } from '../../kit/index.ts';
import { nameOf, type Backup } from './backup.ts';
import { RestoreDialog } from './restore-dialog.tsx';

export function BackupActions({
  backup,
  onStarted,
}: {
  backup: Backup;
  onStarted: (operation: Operation) => void;
}): ReactNode {
  const { admin, base, isOwner } = useTenant();
  const address = path`/backups/${backup.id}`;
  const [open, setOpen] = useState<'restore' | 'delete'>();
  const close = (): void => setOpen(undefined);
  const verify = useAction(() => admin.post<Operation>(`${address}/verify`), { onSuccess: onStarted });
  const reveal = useAction(() => admin.post<{ key: string }>(`${address}/key`));
  const isReady = backup.status === 'ready';
  if (!isReady && !(isOwner && backup.status === 'failed')) return null;
  return (
    <>
      <Menu label={`Actions for ${nameOf(backup)}`}>
        {isReady && (
          <MenuItem icon={ShieldCheck} onSelect={() => verify.mutate()}>
            Verify
          </MenuItem>
        )}
        {isReady && (
          <MenuItem icon={Download} onSelect={() => saveFrom(`${base}${address}/download`)}>
            Download
          </MenuItem>
        )}
        {isReady && isOwner && (
          <>
            <MenuItem icon={KeyRound} onSelect={() => reveal.mutate()}>
              Show its key
            </MenuItem>
            <MenuItem icon={ArchiveRestore} onSelect={() => setOpen('restore')}>
              Restore
            </MenuItem>
            <MenuSeparator />
          </>
        )}
        {isOwner && (
          <MenuItem icon={Trash2} danger onSelect={() => setOpen('delete')}>
            Delete
          </MenuItem>
        )}
      </Menu>
      {reveal.data && (
        <Dialog
          title="The key of this backup"
          description="Another installation needs it to open the archive."
          onClose={reveal.reset}
        >
          <Stack gap={4}>
            <CodeBlock code={reveal.data.key} wrap />
            <Alert tone="warning">
              The archive and its key together give all of the tenant, secrets included. Keep them apart.
            </Alert>
          </Stack>
        </Dialog>
      )}
      {open === 'restore' && <RestoreDialog backup={backup} onStarted={onStarted} onClose={close} />}
      {open === 'delete' && (
        <Confirm
          onClose={close}
          title="Delete this backup?"
          confirm="Delete backup"
          danger
          success="Backup deleted"
          action={() => admin.delete(address)}
        >
          {nameOf(backup)} is deleted for good.
        </Confirm>
      )}
    </>
  );
}
