import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, type Operation } from '../../api/index.ts';
import { Button, FormDialog, Page, PageHeader, useForm } from '../../kit/index.ts';
import { usePacing } from './pacing.tsx';
import { RolloutTable } from './rollout-table.tsx';
import { rolloutHref } from './rollout.ts';

export function UpgradesPage(): ReactNode {
  const [starting, setStarting] = useState(false);
  return (
    <Page>
      <PageHeader
        title="Upgrades"
        description="When a release changes Terrace's own tables, an upgrade brings every tenant to the new format. It starts by itself once every runtime supports that."
        actions={<Button onClick={() => setStarting(true)}>Start an upgrade</Button>}
      />
      <RolloutTable fleet={null} empty="There has been no upgrade" />
      {starting && <StartDialog onClose={() => setStarting(false)} />}
    </Page>
  );
}

function StartDialog({ onClose }: { readonly onClose: () => void }): ReactNode {
  const navigate = useNavigate();
  const pacing = usePacing(undefined);
  const form = useForm(() => control.post<Operation>('/upgrades', pacing.read()), {
    onSuccess: ({ id }) => navigate(rolloutHref({ fleet: null, id })),
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Start an upgrade"
      description="It reaches the tenants that are on an older format."
      submit="Start"
    >
      {pacing.fields}
    </FormDialog>
  );
}
