import { Eye, UserRoundX } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { UserPicker } from '../access/user-picker.tsx';
import { ActorName } from '../access/actor-name.tsx';
import { Button, Popover, Stack, Text, useSetParams } from '../kit/index.ts';
import { useData } from './data-access.ts';
import styles from './data-layout.module.css';
import { callerParam } from './paths.ts';

export function ViewAsButton(): ReactNode {
  const { caller } = useData();
  const [isOpen, setOpen] = useState(false);
  const setParams = useSetParams();

  function choose(chosen: string | null | undefined): void {
    setOpen(false);
    setParams({ as: chosen === undefined ? null : callerParam(chosen) }, { push: true });
  }

  return (
    <Popover
      label="View as"
      align="end"
      open={isOpen}
      onOpenChange={setOpen}
      trigger={
        <Button variant="ghost" icon={Eye}>
          View as
        </Button>
      }
    >
      <Stack gap={3} className={styles.chooser}>
        <Text tone="muted" size="sm">
          See the records and fields that the schema’s rules let someone read.
        </Text>
        <UserPicker label="User" value={caller ?? null} onChange={(user) => choose(user?.id)} />
        <Button icon={UserRoundX} onClick={() => choose(null)}>
          An anonymous caller
        </Button>
      </Stack>
    </Popover>
  );
}

function CallerName(): ReactNode {
  const { caller } = useData();
  return caller ? <ActorName actor={{ type: 'user', id: caller }} /> : 'an anonymous caller';
}

export function ViewAsBanner(): ReactNode {
  const { caller } = useData();
  const setParams = useSetParams();
  if (caller === undefined) return null;
  return (
    <section aria-label="Viewing as" className={styles.banner}>
      <Eye size={16} />
      <span>
        <strong>
          Viewing as <CallerName />.
        </strong>{' '}
        Read-only. A field that they may not read shows as null.
      </span>
      <Button size="sm" onClick={() => setParams({ as: null }, { push: true })}>
        Stop
      </Button>
    </section>
  );
}
