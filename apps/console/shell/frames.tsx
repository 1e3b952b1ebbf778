import { useMemo, type ReactNode } from 'react';
import { Outlet, useParams } from 'react-router';
import { ApiError, path, tenantHref, useControl, useSession, type Role, type Tenant } from '../api/index.ts';
import { scopeOf, TenantContext } from '../api/tenant.ts';
import { Code, ErrorState, Page, Skeleton } from '../kit/index.ts';
import { usePages } from './crumbs.ts';
import { NotAllowed, NotFound } from './dead-ends.tsx';
import { admits, navEntries } from './features.ts';
import { Frame } from './frame.tsx';
import { TenantBanner, Unprovisioned } from './tenant-status.tsx';

function GuardedOutlet({ role }: { readonly role?: Role }): ReactNode {
  const { operator } = useSession();
  const closed = usePages().find(({ handle }) => !admits(handle, { operator, role }))?.handle;
  return closed ? <NotAllowed needed={closed.role ?? 'operator'} /> : <Outlet />;
}

export function WorkspaceFrame(): ReactNode {
  return (
    <Frame entries={navEntries('nav', useSession())}>
      <GuardedOutlet />
    </Frame>
  );
}

export function TenantFrame(): ReactNode {
  const { slug = '' } = useParams();
  const { operator } = useSession();
  const { data, error, refetch } = useControl<Tenant>(path`/tenants/${slug}`, undefined, {
    refetchInterval: (tenant) => tenant?.status === 'provisioning' && 1000,
  });
  const missing = error instanceof ApiError && (error.status === 404 || error.status === 400);
  const scope = useMemo(() => (data && !missing ? scopeOf(data) : undefined), [data, missing]);

  if (missing)
    return (
      <Frame entries={navEntries('nav', { operator })}>
        <NotFound>
          There is no tenant <Code>{slug}</Code>, or you are not a member of it.
        </NotFound>
      </Frame>
    );
  const entries = navEntries('tenantNav', { operator, role: scope?.role }).map((entry) => ({
    ...entry,
    to: tenantHref(slug, entry.to),
  }));
  const usable = scope && scope.tenant.status !== 'provisioning' && scope.tenant.status !== 'failed';
  return (
    <TenantContext value={scope ?? null}>
      <Frame entries={entries} tenant={data ?? { slug, name: slug }} banner={scope && <TenantBanner />}>
        {!scope && <Page>{error ? <ErrorState error={error} retry={refetch} /> : <Skeleton lines={5} />}</Page>}
        {scope && (usable ? <GuardedOutlet key={scope.tenant.id} role={scope.role} /> : <Unprovisioned />)}
      </Frame>
    </TenantContext>
  );
}
