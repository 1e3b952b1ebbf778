import { Globe, Plus, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useAction, useControl, useTenant, WHOLE_LIST, type Page } from '../api/index.ts';
import {
  Button,
  Card,
  Code,
  Confirm,
  Copyable,
  Details,
  Empty,
  ErrorAlert,
  Field,
  FormDialog,
  IconButton,
  Input,
  Loaded,
  Section,
  Status,
  Text,
  useForm,
} from '../kit/index.ts';

interface Domain {
  readonly domain: string;
  readonly unicode: string;
  readonly status: 'pending' | 'verified';
  readonly record: { readonly type: string; readonly name: string; readonly value: string };
}

function AddDomain({ onClose }: { readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [domain, setDomain] = useState('');
  const form = useForm(() => admin.post('/domains', { domain: domain.trim() }));
  return (
    <FormDialog form={form} onClose={onClose} size="sm" title="Add a domain" submit="Add domain">
      <Field label="Domain" name="domain" hint="Next you prove that it is yours, with a DNS record.">
        <Input
          required
          placeholder="api.example.com"
          value={domain}
          onChange={(event) => setDomain(event.target.value)}
        />
      </Field>
    </FormDialog>
  );
}

function DomainCard({ domain, unicode, status, record }: Domain): ReactNode {
  const { tenant, admin, canWrite } = useTenant();
  const [removing, setRemoving] = useState(false);
  const route = path`/domains/${domain}`;
  const verify = useAction(() => admin.post(`${route}/verify`), { success: `${unicode} is verified`, quiet: true });
  const pending = status === 'pending';
  const actions = canWrite && (
    <>
      {pending && (
        <Button size="sm" loading={verify.isPending} onClick={() => verify.mutate()}>
          Verify
        </Button>
      )}
      <IconButton size="sm" icon={Trash2} label={`Remove ${unicode}`} onClick={() => setRemoving(true)} />
    </>
  );
  return (
    <Card
      title={unicode === domain ? domain : `${unicode} (${domain})`}
      description={<Status value={status} />}
      actions={actions}
    >
      {pending && (
        <>
          <p>Publish this {record.type} record, and then verify it.</p>
          <Details
            items={[
              ['Name', <Copyable key="name" text={record.name} label="Copy the name" />],
              ['Value', <Copyable key="value" text={record.value} label="Copy the value" />],
            ]}
          />
          <ErrorAlert error={verify.error} />
        </>
      )}
      <Text as="p" tone="muted" size="sm">
        To send requests here, point the domain at <Code>{new URL(tenant.url).hostname}</Code>.
      </Text>
      {removing && (
        <Confirm
          danger
          title={`Remove ${unicode}?`}
          confirm="Remove domain"
          action={() => admin.delete(route)}
          onClose={() => setRemoving(false)}
        >
          The API will not be served there. Adding it again takes a new DNS record.
        </Confirm>
      )}
    </Card>
  );
}

export function DomainsTab(): ReactNode {
  const { base, canWrite } = useTenant();
  const domains = useControl<Page<Domain>>(`${base}/domains`, WHOLE_LIST);
  const [adding, setAdding] = useState(false);
  const add = canWrite && (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      Add domain
    </Button>
  );
  return (
    <Section
      title="Custom domains"
      description="Serve the API at a domain of your own, with no path in front."
      actions={add}
    >
      <Loaded query={domains}>
        {({ items }) =>
          items.length > 0 ? (
            items.map((item) => <DomainCard key={item.domain} {...item} />)
          ) : (
            <Empty icon={Globe} title="No custom domains" />
          )
        }
      </Loaded>
      {adding && <AddDomain onClose={() => setAdding(false)} />}
    </Section>
  );
}
