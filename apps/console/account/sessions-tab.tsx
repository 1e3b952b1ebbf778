import type { ReactNode } from 'react';
import { control, path, useAction, useControl, type Page } from '../api/index.ts';
import { Badge, Button, Loaded, Row, Section, Table, Text, Time } from '../kit/index.ts';
import { deviceOf } from './device.ts';

interface AccountSession {
  readonly id: string;
  readonly address: string | null;
  readonly userAgent: string | null;
  readonly createdAt: string;
  readonly current: boolean;
}

export function SessionsTab(): ReactNode {
  const list = useControl<Page<AccountSession>>('/account/sessions');
  const end = useAction((id: string) => control.delete(path`/account/sessions/${id}`), { success: 'Session ended' });
  const endOthers = useAction(() => control.delete('/account/sessions'), { success: 'All other sessions ended' });
  const actions = (list.data?.items.length ?? 0) > 1 && (
    <Button loading={endOthers.isPending} onClick={() => endOthers.mutate()}>
      End all others
    </Button>
  );
  return (
    <Section title="Sessions" description="Where you are signed in, with a browser or the CLI." actions={actions}>
      <Loaded query={list}>
        {({ items }) => (
          <Table
            label="Sessions"
            rows={items}
            rowKey={({ id }) => id}
            columns={[
              {
                header: 'Device',
                cell: ({ userAgent, current }) => (
                  <Row wrap>
                    <Text truncate title={userAgent ?? undefined}>
                      {deviceOf(userAgent)}
                    </Text>
                    {current && <Badge tone="accent">This one</Badge>}
                  </Row>
                ),
              },
              { header: 'Address', secondary: true, cell: ({ address }) => <Text mono>{address ?? '—'}</Text> },
              { header: 'Signed in', cell: ({ createdAt }) => <Time value={createdAt} /> },
              {
                header: 'Actions',
                hideHeader: true,
                align: 'end',
                cell: ({ id, current }) =>
                  !current && (
                    <Button size="sm" loading={end.isPending && end.variables === id} onClick={() => end.mutate(id)}>
                      End
                    </Button>
                  ),
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
