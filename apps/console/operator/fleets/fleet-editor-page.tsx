import type { ReactNode } from 'react';
import { Loaded, Page } from '../../kit/index.ts';
import { useDraft } from '../../schema/draft/use-draft.ts';
import { Workbench } from '../../schema/editor/workbench.tsx';
import { FleetNotices } from './fleet-notices.tsx';
import { fleetPath, useFleet, type Fleet } from './fleet.ts';

export function FleetEditorPage(): ReactNode {
  return (
    <Page width="full">
      <Loaded query={useFleet()}>{(fleet) => <FleetWorkbench key={fleet.id} fleet={fleet} />}</Loaded>
    </Page>
  );
}

function FleetWorkbench({ fleet }: { readonly fleet: Fleet }): ReactNode {
  const draft = useDraft(fleet.id, fleet);
  return (
    <Workbench
      title={fleet.name}
      draft={draft}
      readOnly={false}
      notices={<FleetNotices fleet={fleet} draft={draft} />}
      review={{ label: 'Review and roll out', to: `${fleetPath(fleet.name)}/review` }}
    />
  );
}
