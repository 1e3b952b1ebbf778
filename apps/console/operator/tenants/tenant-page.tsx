import { ArrowRight } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import { control, path, useAction, useControl, type Tenant } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  Confirm,
  Details,
  Field,
  FormDialog,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Section,
  Status,
  TextLink,
  Time,
  useForm,
} from '../../kit/index.ts';
import { NameSelect } from '../name-select.tsx';
import { OperationTable } from '../operations/operation-table.tsx';
import { LatestMove, MoveDialog } from './move.tsx';

export function TenantPage(): ReactNode {
  const query = useControl<Tenant>(path`/tenants/${useParams()['tenant'] ?? ''}`);
  return (
    <Page>
      <Loaded query={query}>{(tenant) => <TenantView key={tenant.id} tenant={tenant} />}</Loaded>
    </Page>
  );
}

function TenantView({ tenant }: { readonly tenant: Tenant }): ReactNode {
  const { slug, name, status, tier, mode, cluster, fleet, suspendedBy } = tenant;
  const base = path`/tenants/${slug}`;
  const [dialog, setDialog] = useState<'tier' | 'move' | 'suspend'>();
  const close = (): void => setDialog(undefined);
  const resume = useAction(() => control.post(`${base}/resume`), { success: `${slug} is served again` });
  const restore = useAction(() => control.post(`${base}/restore`), { success: `${slug} is restored` });
  const isInUse = status === 'active' || status === 'suspended';
  return (
    <>
      <PageHeader
        title={name}
        badge={<Status value={status} />}
        actions={
          <>
            {isInUse && <Button onClick={() => setDialog('tier')}>Change tier</Button>}
            {isInUse && <Button onClick={() => setDialog('move')}>Move</Button>}
            {isInUse && suspendedBy !== 'operator' && <Button onClick={() => setDialog('suspend')}>Suspend</Button>}
            <LinkButton variant="primary" icon={ArrowRight} to={path`/t/${slug}`}>
              Open
            </LinkButton>
          </>
        }
      />
      {status === 'suspended' && (
        <Alert
          tone="warning"
          title={`Suspended by ${suspendedBy === 'operator' ? 'the operator' : 'an owner'}`}
          action={
            <Button size="sm" loading={resume.isPending} onClick={() => resume.mutate()}>
              Resume
            </Button>
          }
        >
          Its API answers 403. Its members can still administer it.
        </Alert>
      )}
      {status === 'deleting' && (
        <Alert
          tone="danger"
          title="Deleted"
          action={
            <Button size="sm" loading={restore.isPending} onClick={() => restore.mutate()}>
              Restore
            </Button>
          }
        >
          Its data is purged <Time value={tenant.purgeAt} />.
        </Alert>
      )}
      <LatestMove tenant={tenant} />
      <Card>
        <Details
          items={[
            ['Slug', slug],
            [
              'Tier',
              <TextLink key="tier" to={path`/operator/tiers/${tier}`}>
                {tier}
              </TextLink>,
            ],
            ['Mode', mode],
            [
              'Cluster',
              <TextLink key="cluster" to={path`/operator/clusters/${cluster}`}>
                {cluster}
              </TextLink>,
            ],
            [
              'Fleet',
              fleet && (
                <TextLink key="fleet" to={path`/fleets/${fleet}`}>
                  {fleet}
                </TextLink>
              ),
            ],
            ['Schema', tenant.version > 0 ? `Version ${tenant.version}` : 'Not deployed'],
            [
              'Usage',
              <TextLink key="usage" to={path`/operator/usage?interval=day&tenant=${slug}`}>
                By the day
              </TextLink>,
            ],
            ['Created', <Time key="created" value={tenant.createdAt} absolute />],
            ['Id', tenant.id],
          ]}
        />
      </Card>
      <Section title="Operations">
        <OperationTable filters={{ tenant: slug, limit: 10 }} />
      </Section>
      {dialog === 'tier' && <TierDialog tenant={tenant} onClose={close} />}
      {dialog === 'move' && <MoveDialog tenant={tenant} onClose={close} />}
      {dialog === 'suspend' && (
        <Confirm
          title={`Suspend ${slug}?`}
          confirm="Suspend"
          danger
          success={`${slug} is suspended`}
          onClose={close}
          action={() => control.post(`${base}/suspend`)}
        >
          Its API answers 403 from now on, and only an operator can resume it. Nothing is deleted.
        </Confirm>
      )}
    </>
  );
}

function TierDialog({ tenant, onClose }: { readonly tenant: Tenant; readonly onClose: () => void }): ReactNode {
  const [tier, setTier] = useState(tenant.tier);
  const form = useForm(() => control.patch(path`/tenants/${tenant.slug}`, { tier }), {
    success: `${tenant.slug} has the tier ${tier}`,
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      size="sm"
      title={`Change the tier of ${tenant.slug}`}
      submit="Change tier"
      disabled={tier === tenant.tier}
    >
      <Field label="Tier" name="tier" hint="It applies at once. A smaller tier deletes nothing.">
        <NameSelect of="/tiers" value={tier} onChange={setTier} />
      </Field>
    </FormDialog>
  );
}
