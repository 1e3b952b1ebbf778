import type { ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Loaded, Page } from '../../kit/index.ts';
import { FleetNotice, TenantStaleNotice } from '../draft/tenant-draft.tsx';
import { useDraft } from '../draft/use-draft.ts';
import { useLiveSchema, WATCH_MS, type LiveSchema } from '../live-schema.ts';
import { Workbench } from './workbench.tsx';

export function EditorPage(): ReactNode {
  const { tenant } = useTenant();
  return (
    <Page width="full">
      <Loaded query={useLiveSchema(WATCH_MS)}>{(live) => <TenantWorkbench key={tenant.id} live={live} />}</Loaded>
    </Page>
  );
}

function TenantWorkbench({ live }: { readonly live: LiveSchema }): ReactNode {
  const { tenant, canWrite, href } = useTenant();
  const draft = useDraft(tenant.id, live);
  const readOnly = !canWrite || tenant.fleet !== null;
  return (
    <Workbench
      title="Schema"
      draft={draft}
      readOnly={readOnly}
      notices={readOnly ? <FleetNotice /> : <TenantStaleNotice draft={draft} />}
      review={{ label: 'Review and deploy', to: href('schema/review') }}
    />
  );
}
