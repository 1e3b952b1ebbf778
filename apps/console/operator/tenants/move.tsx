import { useState, type ReactNode } from 'react';
import { control, path, useControl, type Operation, type Page, type Tenant } from '../../api/index.ts';
import {
  Card,
  ChoiceCards,
  Field,
  formatDuration,
  formatNumber,
  FormDialog,
  Grid,
  OperationProgress,
  plural,
  Section,
  Stat,
  Time,
  timeTaken,
  useForm,
} from '../../kit/index.ts';
import { MODES } from '../../tenants/modes.ts';
import { NameSelect } from '../name-select.tsx';
import { useRefreshWhenOver, watchWhileRunning } from '../operations/watch.ts';

type Place = Pick<Tenant, 'mode' | 'cluster'>;

interface Moved extends Place {
  readonly from: Place | null;
  readonly pauseMs: number;
  readonly rows: number;
  readonly recopiedRows: number;
  readonly tables: readonly unknown[];
}

export function MoveDialog({ tenant, onClose }: { readonly tenant: Tenant; readonly onClose: () => void }): ReactNode {
  const [mode, setMode] = useState(tenant.mode);
  const [cluster, setCluster] = useState(tenant.cluster);
  // A cluster that is named must have room, which the one that it stays on need not.
  const body = { mode, ...(cluster !== tenant.cluster && { cluster }) };
  const form = useForm(() => control.post(path`/tenants/${tenant.slug}/move`, body));
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={`Move ${tenant.slug}`}
      description="Reads go on throughout. Writes wait out a short pause at the switch."
      submit="Move"
      disabled={mode === tenant.mode && cluster === tenant.cluster}
    >
      <ChoiceCards label="Mode" value={mode} onChange={setMode} options={MODES} />
      <Field label="Cluster" name="cluster">
        <NameSelect of="/clusters" value={cluster} onChange={setCluster} />
      </Field>
    </FormDialog>
  );
}

export function LatestMove({ tenant }: { readonly tenant: Tenant }): ReactNode {
  const query = { tenant: tenant.slug, kind: 'move', limit: 1 };
  const refetchInterval = (page: Page<Operation<Moved>> | undefined): number => watchWhileRunning(page?.items);
  const [move] = useControl('/operations', query, { refetchInterval }).data?.items ?? [];
  useRefreshWhenOver(move !== undefined && !move.finishedAt);
  if (!move) return null;
  const { result, finishedAt } = move;
  if (!result) {
    return (
      <Card
        title={finishedAt ? 'The last move failed' : 'Moving'}
        description={finishedAt && <Time value={finishedAt} />}
      >
        <OperationProgress operation={move} />
      </Card>
    );
  }
  if (!result.from) return null;
  const place = ({ mode, cluster }: Place): string => `${mode} mode on ${cluster}`;
  return (
    <Section
      title="Last move"
      description={
        <>
          From {place(result.from)} to {place(result)}, <Time value={finishedAt} />.
        </>
      }
    >
      <Grid min={180}>
        <Stat label="Writes paused for" value={formatDuration(result.pauseMs)} hint="Reads went on" />
        <Stat
          label="Rows copied"
          value={formatNumber(result.rows)}
          hint={`Checksums agree in ${plural(result.tables.length, 'table')}`}
        />
        <Stat label="Written meanwhile" value={formatNumber(result.recopiedRows)} hint="Copied again" />
        <Stat label="Took" value={timeTaken(move)} />
      </Grid>
    </Section>
  );
}
