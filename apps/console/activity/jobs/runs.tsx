import { ListChecks } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  capitalised,
  Confirm,
  Empty,
  formatNumber,
  PagedTable,
  PlainSelect,
  plural,
  Select,
  Spacer,
  Stack,
  Status,
  Text,
  Time,
  timeTaken,
  toast,
  Toolbar,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { LIVE, RUN_STATUSES, type Definition, type Run } from './views.ts';

export function Runs({ definitions }: { readonly definitions: readonly Definition[] }): ReactNode {
  const { admin, base, role, canWrite } = useTenant();
  const [name, setName] = useParam('name');
  const [status, setStatus] = useParam('status');
  const paramHref = useParamHref();
  const [changing, setChanging] = useState<'retry' | 'cancel'>();
  const runs = useControlList<Run>(`${base}/jobs`, { name, status, limit: 50 }, LIVE);
  const count = (of: Run['status']): number =>
    definitions.reduce((sum, job) => sum + (!name || job.name === name ? job.runs[of] : 0), 0);
  const changeAll = async (done: string): Promise<void> => {
    const changed = await admin.post<{ count: number }>(`/jobs/${changing}`, name ? { name } : {});
    toast.success(`${plural(changed.count, 'run')} ${done}`);
  };
  const close = (): void => setChanging(undefined);
  return (
    <Stack gap={4}>
      <Toolbar>
        <PlainSelect
          label="Job"
          none="Any job"
          options={definitions.map((job) => job.name)}
          value={name}
          onChange={setName}
        />
        <Select aria-label="Status" value={status} onChange={({ target }) => setStatus(target.value)}>
          <option value="">Any status</option>
          {RUN_STATUSES.map((each) => (
            <option key={each} value={each}>
              {capitalised(each)} ({formatNumber(count(each))})
            </option>
          ))}
        </Select>
        <Spacer />
        {canWrite && count('queued') > 0 && (
          <Button onClick={() => setChanging('cancel')}>Cancel {formatNumber(count('queued'))} queued</Button>
        )}
        {canWrite && count('failed') > 0 && (
          <Button onClick={() => setChanging('retry')}>Retry {formatNumber(count('failed'))} failed</Button>
        )}
      </Toolbar>
      <PagedTable
        label="Runs"
        list={runs}
        rowKey={({ id }) => id}
        // Arguments and logs are for admins.
        to={role === 'viewer' ? undefined : ({ id }) => paramHref({ run: id })}
        columns={[
          { header: 'Job', cell: (run) => run.name },
          { header: 'Status', cell: (run) => <Status value={run.status} /> },
          {
            header: 'Error',
            cell: ({ error }) => (
              <Text tone="muted" size="sm">
                {error?.message.slice(0, 120)}
              </Text>
            ),
            secondary: true,
          },
          { header: 'Trigger', cell: ({ trigger }) => trigger, secondary: true },
          { header: 'Attempts', align: 'end', cell: ({ attempts }) => attempts, secondary: true },
          {
            header: 'Took',
            align: 'end',
            cell: timeTaken,
            secondary: true,
          },
          { header: 'Created', cell: ({ createdAt }) => <Time value={createdAt} /> },
        ]}
        empty={
          name || status ? (
            <Empty title="No runs match" />
          ) : (
            <Empty icon={ListChecks} title="No runs yet">
              {definitions.length > 0
                ? 'A run is kept for 7 days, or 30 if it failed.'
                : 'Declare a job in the schema, and export a function with its name.'}
            </Empty>
          )
        }
      />
      {changing === 'retry' && (
        <Confirm
          onClose={close}
          title={`Retry all failed runs${name && ` of ${name}`}?`}
          confirm="Retry runs"
          action={() => changeAll('queued again')}
        >
          Each gets a full set of attempts, with the code that is deployed now.
        </Confirm>
      )}
      {changing === 'cancel' && (
        <Confirm
          onClose={close}
          title={`Cancel all queued runs${name && ` of ${name}`}?`}
          confirm="Cancel runs"
          danger
          action={() => changeAll('cancelled')}
        >
          They will not start, unless you retry them one by one. Those that are running go on.
        </Confirm>
      )}
    </Stack>
  );
}
