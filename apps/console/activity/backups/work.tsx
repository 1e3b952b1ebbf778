import { useQueryClient } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { useControl, useOperation, useTenant, type Operation, type Page, type Tenant } from '../../api/index.ts';
import {
  Alert,
  Button,
  Card,
  ErrorAlert,
  formatNumber,
  LinkButton,
  OperationProgress,
  plural,
  useParam,
} from '../../kit/index.ts';

interface Verification {
  readonly tables: readonly { readonly rows: number }[];
  readonly audit: { readonly fault: { readonly message: string } | null };
}

/** For each kind of operation: while it runs, and if it fails. */
const WORDS = new Map([
  ['backup', ['Backing up', 'The backup failed']],
  ['backup_verify', ['Restoring on trial', 'The backup could not be verified']],
  ['backup_restore', ['Restoring as a new tenant', 'The restore failed']],
  ['backup_overwrite', ['Restoring over this tenant', 'The restore failed']],
]);

/** The operation that was started here, or else one that is running: a reload loses nothing, and colleagues see it too. */
export function Work(): ReactNode {
  const { slug } = useTenant();
  const queries = useQueryClient();
  const [followed, setFollowed] = useParam('operation');
  const running = useControl<Page<Operation>>(
    '/operations',
    { tenant: slug, status: 'running' },
    { enabled: !followed, refetchInterval: 10_000 },
  );
  const id = followed || running.data?.items.find(({ kind }) => WORDS.has(kind))?.id;
  const { data: operation, error } = useOperation<unknown>(id);
  const finishedAt = operation?.finishedAt;
  useEffect(() => {
    // A restore changes everything that the console has read.
    if (finishedAt) void queries.invalidateQueries();
  }, [finishedAt, queries]);
  if (error) return <ErrorAlert error={error} />;
  const [doing, failure] = WORDS.get(operation?.kind ?? '') ?? [];
  if (!operation || !doing) return null;
  if (!finishedAt)
    return (
      <Card title={doing}>
        <OperationProgress operation={operation} />
      </Card>
    );
  const dismiss = (
    <Button size="sm" variant="ghost" onClick={() => setFollowed('')}>
      Dismiss
    </Button>
  );
  if (operation.error)
    return (
      <Alert tone="danger" title={failure} action={dismiss}>
        {operation.error.detail}
      </Alert>
    );
  if (operation.kind === 'backup_verify')
    return <Verified result={operation.result as Verification} action={dismiss} />;
  if (operation.kind === 'backup')
    return (
      <Alert tone="success" action={dismiss}>
        The backup has been taken.
      </Alert>
    );
  const restored = operation.result as Tenant;
  return (
    <Alert
      tone="success"
      title="The backup has been restored"
      action={
        restored.slug === slug ? (
          dismiss
        ) : (
          <LinkButton size="sm" to={`/t/${restored.slug}`}>
            Open {restored.slug}
          </LinkButton>
        )
      }
    >
      {restored.slug} serves version {restored.version} of its schema.
    </Alert>
  );
}

function Verified({ result: { tables, audit }, action }: { result: Verification; action: ReactNode }): ReactNode {
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  return (
    <Alert tone={audit.fault ? 'warning' : 'success'} title="The backup restores" action={action}>
      {plural(tables.length, 'table')} with {formatNumber(rows)} rows match their checksums.{' '}
      {audit.fault
        ? `Its audit chain was broken when it was taken: ${audit.fault.message}`
        : 'Its audit chain is intact.'}
    </Alert>
  );
}
