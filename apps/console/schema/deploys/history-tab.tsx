import { Rocket } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { ActorName } from '../../access/actor-name.tsx';
import { refreshControl, useControl, useControlList, useTenant, type Operation, type Page } from '../../api/index.ts';
import {
  Alert,
  Badge,
  Empty,
  LinkButton,
  PagedTable,
  Row,
  Sheet,
  Stack,
  Status,
  Text,
  Time,
  timeTaken,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { FleetNotice } from '../draft/tenant-draft.tsx';
import { PlanParts } from '../plan/plan-parts.tsx';
import { RiskCounts } from '../plan/step-list.tsx';
import { describeDeployment, type Deployment } from './deployment.ts';

const WATCH_MS = 4000;

export function HistoryTab(): ReactNode {
  const { tenant, base, href, canWrite } = useTenant();
  const list = useControlList<Deployment>(`${base}/deployments`);
  const [openId, setOpenId] = useParam('open');
  const paramHref = useParamHref();
  const open = list.items.find(({ id }) => id === openId);
  const isVersion = ({ status }: Deployment): boolean => status === 'succeeded' || status === 'contracting';
  const live = list.items.find(isVersion);
  return (
    <Stack gap={4}>
      <FleetNotice />
      <UnderWay />
      <PagedTable
        list={list}
        label="Deploys"
        rowKey={({ id }) => id}
        to={(row) => (isVersion(row) ? href(`deploys/versions/${row.version}`) : paramHref({ open: row.id }))}
        columns={[
          { header: 'Version', width: '110px', cell: (row) => (isVersion(row) ? `Version ${row.version}` : 'Attempt') },
          {
            header: 'Change',
            cell: (row) => (
              <Row gap={2} wrap>
                <Text>{describeDeployment(row)}</Text>
                {row === live && <Badge tone="accent">Live</Badge>}
                {row.status !== 'succeeded' && <Status value={row.status === 'failed' ? 'failed' : 'running'} />}
              </Row>
            ),
          },
          { header: 'Risks', secondary: true, cell: ({ steps }) => <RiskCounts steps={steps} /> },
          { header: 'By', secondary: true, cell: ({ actor }) => (actor ? <ActorName actor={actor} /> : '—') },
          { header: 'Took', secondary: true, align: 'end', cell: timeTaken },
          { header: 'When', cell: ({ startedAt }) => <Time value={startedAt} /> },
        ]}
        empty={
          <Empty
            icon={Rocket}
            title="Nothing has been deployed"
            action={
              canWrite &&
              tenant.fleet === null && (
                <LinkButton variant="primary" to={href('schema')}>
                  Write a schema
                </LinkButton>
              )
            }
          >
            Each deploy makes a version that you can compare and roll back to.
          </Empty>
        }
      />
      {open && (
        <Sheet size="lg" title={`Attempt at version ${open.version}`} onClose={() => setOpenId('')}>
          <Stack gap={6}>
            {open.error && (
              <Alert tone="danger" title="It failed, and was undone">
                {open.error}
              </Alert>
            )}
            <PlanParts plan={open} />
          </Stack>
        </Sheet>
      )}
    </Stack>
  );
}

/** A short deploy is in the history only once it is over, so the operations say what is under way. */
function UnderWay(): ReactNode {
  const { slug, href } = useTenant();
  const { data } = useControl<Page<Operation>>(
    '/operations',
    { tenant: slug, limit: 5 },
    { refetchInterval: WATCH_MS },
  );
  const running = data?.items.findLast(
    ({ kind, finishedAt }) => !finishedAt && ['deployment', 'rollback'].includes(kind),
  );
  const id = running?.id;
  useEffect(() => (id === undefined ? undefined : () => void refreshControl()), [id]);
  if (!running) return null;
  const watch = (
    <LinkButton size="sm" to={href(`deploys/${running.id}`)}>
      Watch it
    </LinkButton>
  );
  return (
    <Alert title="A deploy is under way" action={watch}>
      {running.progress?.message}
    </Alert>
  );
}
