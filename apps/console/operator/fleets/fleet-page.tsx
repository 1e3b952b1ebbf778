import { FileCode2, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { control } from '../../api/index.ts';
import {
  Alert,
  Badge,
  Confirm,
  LinkButton,
  Loaded,
  Menu,
  MenuItem,
  Page,
  PageHeader,
  plural,
  Tabs,
  useLeave,
} from '../../kit/index.ts';
import { useRefreshWhenOver } from '../operations/watch.ts';
import { RolloutTable, UnfinishedRollout } from '../rollouts/rollout-table.tsx';
import { fleetPath, useFleet, type Fleet } from './fleet.ts';
import { Members } from './members.tsx';

export function FleetPage(): ReactNode {
  return (
    <Page>
      <Loaded query={useFleet()}>{(fleet) => <FleetView key={fleet.id} fleet={fleet} />}</Loaded>
    </Page>
  );
}

function FleetView({ fleet }: { readonly fleet: Fleet }): ReactNode {
  const { name, version, members, behind, rollout } = fleet;
  const base = fleetPath(name);
  const leavePage = useLeave();
  const [deleting, setDeleting] = useState(false);
  useRefreshWhenOver(rollout?.status === 'running');
  const remove = async (): Promise<void> => {
    await control.delete(base);
    await leavePage('/fleets');
  };
  return (
    <>
      <PageHeader
        title={name}
        badge={version > 0 && <Badge>Version {version}</Badge>}
        description={`${plural(members, 'member')}${behind > 0 ? `, ${behind} of them behind` : ''}.`}
        actions={
          <>
            {members === 0 && (
              <Menu label="Fleet actions">
                <MenuItem icon={Trash2} danger onSelect={() => setDeleting(true)}>
                  Delete fleet…
                </MenuItem>
              </Menu>
            )}
            <LinkButton variant="primary" icon={FileCode2} to={`${base}/schema`}>
              {version > 0 ? 'Edit the schema' : 'Write the schema'}
            </LinkButton>
          </>
        }
      />
      {rollout ? (
        <UnfinishedRollout rollout={rollout} />
      ) : (
        <Alert>The fleet has no schema yet. Roll one out, and each tenant that joins starts on it.</Alert>
      )}
      <Tabs
        label="Fleet"
        tabs={[
          { value: 'members', label: 'Members', content: <Members fleet={fleet} /> },
          { value: 'rollouts', label: 'Rollouts', content: <RolloutTable fleet={name} empty="No rollouts yet" /> },
        ]}
      />
      {deleting && (
        <Confirm
          title={`Delete ${name}?`}
          confirm="Delete"
          danger
          success={`${name} is deleted`}
          onClose={() => setDeleting(false)}
          action={remove}
        >
          Its schema and the history of its rollouts go with it.
        </Confirm>
      )}
    </>
  );
}
