import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useAction, useControl, useSession, useTenant, type Operation, type Page as List } from '../api/index.ts';
import { Alert, Button, Card, Loaded, OperationProgress, Page, PageHeader, Status, Time } from '../kit/index.ts';

export function TenantBanner(): ReactNode {
  const { tenant, admin, isOwner } = useTenant();
  const { operator } = useSession();
  const resume = useAction(() => admin.post('/resume'), { success: `${tenant.name} is serving again` });
  const restore = useAction(() => admin.post('/restore'), { success: `${tenant.name} is restored` });

  if (tenant.status === 'suspended') {
    const action = isOwner && (operator || tenant.suspendedBy !== 'operator') && (
      <Button size="sm" loading={resume.isPending} onClick={() => resume.mutate()}>
        Resume
      </Button>
    );
    return (
      <Alert banner tone="warning" action={action}>
        <strong>Suspended by {tenant.suspendedBy === 'operator' ? 'the operator' : 'an owner'}.</strong> Its API refuses
        every request, and its data is kept.
      </Alert>
    );
  }
  if (tenant.status !== 'deleting') return null;
  const action = isOwner && (
    <Button size="sm" loading={restore.isPending} onClick={() => restore.mutate()}>
      Restore
    </Button>
  );
  return (
    <Alert banner tone="danger" action={action}>
      <strong>This tenant is deleted.</strong> Its data will be erased <Time value={tenant.purgeAt} />. Until then an
      owner can restore it.
    </Alert>
  );
}

/** Stands in for every page of a tenant that has no storage yet. */
export function Unprovisioned(): ReactNode {
  const { tenant, slug, admin, isOwner } = useTenant();
  const navigate = useNavigate();
  const failed = tenant.status === 'failed';
  const operations = useControl<List<Operation>>(
    '/operations',
    { tenant: slug, limit: 1 },
    { refetchInterval: !failed && 1000 },
  );
  const remove = useAction(() => admin.delete('', { query: { wait: true } }), {
    success: `${tenant.name} is deleted`,
    onSuccess: () => navigate('/tenants'),
  });
  const footer = failed && isOwner && (
    <Button variant="danger" loading={remove.isPending} onClick={() => remove.mutate()}>
      Delete tenant
    </Button>
  );
  return (
    <Page width="narrow">
      <PageHeader title={tenant.name} badge={<Status value={tenant.status} />} />
      <Card
        title={failed ? 'It could not be set up' : 'It is being set up'}
        description={failed ? 'Delete it to free its slug, and try again.' : 'This page goes on by itself.'}
        footer={footer}
      >
        <Loaded query={operations}>{({ items }) => <OperationProgress operation={items[0]} />}</Loaded>
      </Card>
    </Page>
  );
}
