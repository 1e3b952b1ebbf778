import { KeyRound, Pause, Pencil, Play, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { Badges } from '../../access/badges.tsx';
import { path, useAction, useControl, useTenant } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  Code,
  Confirm,
  Details,
  Field,
  FormDialog,
  Loaded,
  Menu,
  MenuItem,
  MenuSeparator,
  Page,
  PageHeader,
  plural,
  Select,
  Text,
  Time,
  useForm,
  useLeave,
} from '../../kit/index.ts';
import { Deliveries } from './deliveries.tsx';
import { WebhookDialog } from './webhook-dialog.tsx';
import { SigningSecret, WebhookStatus, type Webhook } from './webhook.tsx';

const OVERLAPS = [
  [0, 'Not at all'],
  [3600, 'For an hour'],
  [86_400, 'For a day'],
  [604_800, 'For a week'],
] as const;

export function WebhookPage(): ReactNode {
  const { id = '' } = useParams();
  const { base, canWrite } = useTenant();
  const query = useControl<Webhook>(base + path`/webhooks/${id}`, undefined, { refetchInterval: 10_000 });
  return (
    <Page>
      <Loaded query={query}>
        {(webhook) => (
          <>
            <PageHeader
              title={URL.parse(webhook.url)?.host ?? 'Webhook'}
              badge={<WebhookStatus webhook={webhook} />}
              actions={canWrite && <Actions webhook={webhook} />}
            />
            {webhook.status === 'disabled' && (
              <Alert tone="danger" title="This webhook was disabled">
                It answered 410, or failed for 48 hours. New events make no deliveries until you resume it.
              </Alert>
            )}
            <Card>
              <Details
                items={[
                  [
                    'URL',
                    <Text key="url" mono>
                      {webhook.url}
                    </Text>,
                  ],
                  ['Events', <Badges key="events" names={webhook.events} mono />],
                  webhook.where !== null && ['Only where', <Code key="where">{webhook.where}</Code>],
                  ['Timeout', plural(webhook.timeoutSeconds, 'second')],
                  webhook.failingSince !== null && [
                    'Failing since',
                    <Time key="failing" value={webhook.failingSince} absolute />,
                  ],
                ]}
              />
            </Card>
            <Deliveries address={path`/webhooks/${id}`} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Actions({ webhook }: { readonly webhook: Webhook }): ReactNode {
  const { admin, href } = useTenant();
  const leavePage = useLeave();
  const address = path`/webhooks/${webhook.id}`;
  const [open, setOpen] = useState<'edit' | 'rotate' | 'delete'>();
  const [secret, setSecret] = useState<string>();
  const close = (): void => setOpen(undefined);
  const isActive = webhook.status === 'active';
  const toggle = useAction(() => admin.patch(address, { status: isActive ? 'paused' : 'active' }));
  const remove = async (): Promise<void> => {
    await admin.delete(address);
    await leavePage(href('activity/webhooks'));
  };
  return (
    <>
      <Button icon={isActive ? Pause : Play} loading={toggle.isPending} onClick={() => toggle.mutate()}>
        {isActive ? 'Pause' : 'Resume'}
      </Button>
      <Button icon={Pencil} onClick={() => setOpen('edit')}>
        Edit
      </Button>
      <Menu label="Actions for the webhook">
        <MenuItem icon={KeyRound} onSelect={() => setOpen('rotate')}>
          Rotate the secret
        </MenuItem>
        <MenuSeparator />
        <MenuItem icon={Trash2} danger onSelect={() => setOpen('delete')}>
          Delete
        </MenuItem>
      </Menu>
      {open === 'edit' && <WebhookDialog webhook={webhook} onClose={close} />}
      {open === 'rotate' && <RotateDialog address={address} onSecret={setSecret} onClose={close} />}
      {open === 'delete' && (
        <Confirm
          onClose={close}
          title="Delete this webhook?"
          confirm="Delete webhook"
          danger
          success="Webhook deleted"
          action={remove}
        >
          Its deliveries are deleted with it, also those that still wait.
        </Confirm>
      )}
      {secret && <SigningSecret secret={secret} onClose={() => setSecret(undefined)} />}
    </>
  );
}

function RotateDialog({
  address,
  onSecret,
  onClose,
}: {
  address: string;
  onSecret: (secret: string) => void;
  onClose: () => void;
}): ReactNode {
  const { admin } = useTenant();
  const [overlapSeconds, setOverlap] = useState(86_400);
  const form = useForm(async () =>
    onSecret((await admin.post<{ secret: string }>(`${address}/rotate`, { overlapSeconds })).secret),
  );
  return (
    <FormDialog form={form} onClose={onClose} title="Rotate the secret" submit="Rotate secret" size="sm">
      <Field label="The old secret signs too" hint="That is the time that you have to give the receiver the new one.">
        <Select value={overlapSeconds} onChange={({ target }) => setOverlap(Number(target.value))}>
          {OVERLAPS.map(([seconds, label]) => (
            <option key={seconds} value={seconds}>
              {label}
            </option>
          ))}
        </Select>
      </Field>
    </FormDialog>
  );
}
