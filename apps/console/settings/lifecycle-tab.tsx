import { useState, type ReactNode } from 'react';
import { useAction, useSession, useTenant } from '../api/index.ts';
import { Button, Card, Confirm, Stack, useLeave } from '../kit/index.ts';
import { CloneDialog, MoveDialog } from './copy-dialogs.tsx';

type Change = 'clone' | 'move' | 'suspend' | 'delete' | 'purge';

export function LifecycleTab(): ReactNode {
  const { tenant, slug, admin } = useTenant();
  const { operator } = useSession();
  const leavePage = useLeave();
  const [open, setOpen] = useState<Change>();
  const resume = useAction(() => admin.post('/resume'), { success: `${tenant.name} is serving again` });
  const deleted = tenant.status === 'deleting';
  /** The operator's suspension is not the owner's to get around. */
  const held = tenant.suspendedBy === 'operator' && !operator;
  const close = (): void => setOpen(undefined);
  const opener = (change: Change, label: string, variant?: 'danger'): ReactNode => (
    <Button variant={variant} onClick={() => setOpen(change)}>
      {label}
    </Button>
  );

  async function purge(): Promise<void> {
    await admin.delete('', { query: { purge: true, wait: true } });
    await leavePage('/tenants');
  }

  return (
    <Stack>
      {!deleted && (
        <>
          <Card
            title="Clone"
            description="A copy for staging, or for trying a deploy on real data."
            actions={!held && opener('clone', 'Clone…')}
          />
          <Card
            title="Mode"
            description={`Its data is in ${tenant.mode === 'schema' ? 'a schema of a shared database' : 'a database of its own'}.`}
            actions={opener('move', 'Change mode…')}
          />
          <Card
            title="Suspension"
            description="A suspended tenant's API refuses every request. Nothing is lost."
            actions={
              tenant.status === 'active'
                ? opener('suspend', 'Suspend…')
                : !held && (
                    <Button loading={resume.isPending} onClick={() => resume.mutate()}>
                      Resume
                    </Button>
                  )
            }
          />
          <Card
            tone="danger"
            title="Delete"
            description="Its API stops at once. You can restore it during a grace period, after which it is erased."
            actions={opener('delete', 'Delete…', 'danger')}
          />
        </>
      )}
      {deleted && (
        <Card
          tone="danger"
          title="Erase now"
          description="Ends the grace period and frees the slug. This cannot be undone."
          actions={!held && opener('purge', 'Erase…', 'danger')}
        />
      )}

      {open === 'clone' && <CloneDialog onClose={close} />}
      {open === 'move' && <MoveDialog onClose={close} />}
      {open === 'suspend' && (
        <Confirm
          danger
          title={`Suspend ${tenant.name}?`}
          confirm="Suspend"
          action={() => admin.post('/suspend')}
          onClose={close}
        >
          Every request to its API will get a 403 until you resume it.
        </Confirm>
      )}
      {open === 'delete' && (
        <Confirm
          danger
          typed={slug}
          title={`Delete ${tenant.name}?`}
          confirm="Delete tenant"
          action={() => admin.delete('')}
          onClose={close}
        >
          Its API stops at once. When the grace period ends, its records, users and files are erased.
        </Confirm>
      )}
      {open === 'purge' && (
        <Confirm
          danger
          typed={slug}
          title={`Erase ${tenant.name} now?`}
          confirm="Erase for good"
          success={`${tenant.name} is erased`}
          action={purge}
          onClose={close}
        >
          Its records, users and files are erased, and cannot be restored.
        </Confirm>
      )}
    </Stack>
  );
}
