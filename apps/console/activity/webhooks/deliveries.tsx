import { RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useAction, useControl, useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  Confirm,
  Details,
  Empty,
  formatDuration,
  Loaded,
  PagedTable,
  plural,
  Section,
  Segmented,
  Sheet,
  Stack,
  Status,
  Table,
  Text,
  Time,
  toast,
  useParam,
  useParamHref,
} from '../../kit/index.ts';

interface Attempt {
  readonly at: string;
  readonly durationMs: number;
  readonly status: number | null;
  readonly error: string | null;
}

interface Delivery {
  readonly id: string;
  readonly eventId: string;
  readonly type: string;
  readonly status: 'pending' | 'succeeded' | 'failed';
  readonly attempts: readonly Attempt[];
  readonly nextAttemptAt: string | null;
  readonly createdAt: string;
}

interface Props {
  /** The webhook's path, under the tenant's. */
  readonly address: string;
}

const LIVE = { refetchInterval: 2000 };
const STATUSES = ['All', 'Pending', 'Succeeded', 'Failed'].map((label) => ({ value: label.toLowerCase(), label }));

export function Deliveries({ address }: Props): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const [status, setStatus] = useParam('status', 'all');
  const [openId, setOpenId] = useParam('delivery');
  const paramHref = useParamHref();
  const [isReplaying, setReplaying] = useState(false);
  const deliveries = useControlList<Delivery>(
    `${base}${address}/deliveries`,
    { status: status === 'all' ? null : status, limit: 50 },
    LIVE,
  );
  const replayFailed = async (): Promise<void> => {
    const { count } = await admin.post<{ count: number }>(`${address}/replay`);
    toast.success(count === 0 ? 'No delivery had failed' : `${plural(count, 'event')} will be sent again`);
  };
  return (
    <Section
      title="Deliveries"
      actions={
        <>
          <Segmented label="Status" value={status} onChange={setStatus} options={STATUSES} />
          {canWrite && (
            <Button icon={RotateCw} onClick={() => setReplaying(true)}>
              Replay failed
            </Button>
          )}
        </>
      }
    >
      <PagedTable
        label="Deliveries"
        list={deliveries}
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ delivery: id })}
        columns={[
          { header: 'Event', cell: ({ type }) => type },
          { header: 'Status', cell: (delivery) => <Status value={delivery.status} /> },
          { header: 'Last answer', cell: ({ attempts }) => answerOf(attempts.at(-1)), secondary: true },
          { header: 'Attempts', align: 'end', cell: ({ attempts }) => attempts.length, secondary: true },
          { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} /> },
        ]}
        empty={
          status === 'all' ? (
            <Empty title="No deliveries yet">Each matching event makes one.</Empty>
          ) : (
            <Empty title="No deliveries match" />
          )
        }
      />
      {openId && <DeliverySheet address={address + path`/deliveries/${openId}`} onClose={() => setOpenId('')} />}
      {isReplaying && (
        <Confirm
          onClose={() => setReplaying(false)}
          title="Send all failed deliveries again?"
          confirm="Replay"
          action={replayFailed}
        >
          Each keeps its event&apos;s id, so that the receiver can drop repeats.
        </Confirm>
      )}
    </Section>
  );
}

function answerOf(attempt: Attempt | undefined): string {
  return attempt?.status ? `HTTP ${attempt.status}` : (attempt?.error ?? '');
}

function DeliverySheet({ address, onClose }: Props & { readonly onClose: () => void }): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const query = useControl<Delivery>(base + address, undefined, LIVE);
  const replay = useAction(() => admin.post(`${address}/replay`), { success: 'It will be sent again' });
  const footer = canWrite && query.data && (
    <Button variant="primary" icon={RotateCw} loading={replay.isPending} onClick={() => replay.mutate()}>
      {query.data.status === 'pending' ? 'Retry now' : 'Send again'}
    </Button>
  );
  return (
    <Sheet
      title={query.data ? `Delivery of ${query.data.type}` : 'Delivery'}
      size="lg"
      onClose={onClose}
      footer={footer}
    >
      <Loaded query={query}>
        {({ status, eventId, createdAt, nextAttemptAt, attempts }) => (
          <Stack gap={6}>
            <Details
              items={[
                ['Status', <Status key="status" value={status} />],
                [
                  'Event id',
                  <Text key="event" mono>
                    {eventId}
                  </Text>,
                ],
                ['Created', <Time key="created" value={createdAt} absolute />],
                nextAttemptAt !== null && ['Next attempt', <Time key="next" value={nextAttemptAt} absolute />],
              ]}
            />
            <Table
              label="Attempts"
              rows={attempts.toReversed()}
              rowKey={({ at }) => at}
              columns={[
                { header: 'Attempt at', cell: ({ at }) => <Time value={at} absolute /> },
                {
                  header: 'Answer',
                  cell: (attempt) => (
                    <Text tone={attempt.status && attempt.status < 300 ? 'success' : 'danger'}>
                      {answerOf(attempt)}
                    </Text>
                  ),
                },
                { header: 'Took', align: 'end', cell: ({ durationMs }) => formatDuration(durationMs) },
              ]}
              empty={<Empty title="Not attempted yet" />}
            />
          </Stack>
        )}
      </Loaded>
    </Sheet>
  );
}
