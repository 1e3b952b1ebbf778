import { Plus, Webhook as WebhookIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Badges } from '../../access/badges.tsx';
import { path, useControlList, useTenant } from '../../api/index.ts';
import { Button, Empty, Page, PagedTable, PageHeader, Time } from '../../kit/index.ts';
import { WebhookDialog } from './webhook-dialog.tsx';
import { SigningSecret, WebhookStatus, type Webhook } from './webhook.tsx';

export function WebhooksPage(): ReactNode {
  const { base, href, canWrite } = useTenant();
  const webhooks = useControlList<Webhook>(`${base}/webhooks`);
  const [isCreating, setCreating] = useState(false);
  const [secret, setSecret] = useState<string>();
  return (
    <Page>
      <PageHeader
        title="Webhooks"
        description="Terrace posts your models' events to these URLs, signed, and retries for three days."
        actions={
          canWrite && (
            <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
              Create webhook
            </Button>
          )
        }
      />
      <PagedTable
        label="Webhooks"
        list={webhooks}
        rowKey={({ id }) => id}
        to={({ id }) => href(path`activity/webhooks/${id}`)}
        columns={[
          { header: 'URL', cell: ({ url }) => (url.length > 80 ? `${url.slice(0, 80)}…` : url) },
          { header: 'Events', cell: ({ events }) => <Badges names={events} mono most={3} />, secondary: true },
          { header: 'Status', cell: (webhook) => <WebhookStatus webhook={webhook} /> },
          { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} />, secondary: true },
        ]}
        empty={
          <Empty icon={WebhookIcon} title="No webhooks">
            Tell another system when a record is created, updated or deleted.
          </Empty>
        }
      />
      {isCreating && <WebhookDialog onSecret={setSecret} onClose={() => setCreating(false)} />}
      {secret && <SigningSecret secret={secret} onClose={() => setSecret(undefined)} />}
    </Page>
  );
}
