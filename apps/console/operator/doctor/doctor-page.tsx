import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useControl } from '../../api/index.ts';
import { Alert, Button, Loaded, Page, PageHeader, plural, Prose, Stack, Status, Table, Text } from '../../kit/index.ts';

interface Finding {
  readonly check: string;
  readonly status: keyof typeof TONES;
  readonly detail: string;
  readonly advice?: string;
}

/** Worst first. */
const TONES = { failure: 'danger', warning: 'warning', ok: 'success' } as const;
const FRESH_MS = 60_000;

export function DoctorPage(): ReactNode {
  const query = useControl<{ findings: Finding[] }>('/doctor', undefined, { staleTime: FRESH_MS });
  return (
    <Page>
      <PageHeader
        title="Doctor"
        description="The settings, servers and registry of this installation, as the control plane finds them."
        actions={
          <Button icon={RefreshCw} loading={query.isFetching} onClick={() => void query.refetch()}>
            Check again
          </Button>
        }
      />
      <Loaded query={query}>{({ findings }) => <Findings findings={findings} />}</Loaded>
    </Page>
  );
}

function Findings({ findings }: { readonly findings: readonly Finding[] }): ReactNode {
  const having = (status: string): Finding[] => findings.filter((finding) => finding.status === status);
  const [failures, warnings] = [having('failure').length, having('warning').length];
  return (
    <>
      {failures > 0 ? (
        <Alert tone="danger" title={plural(failures, 'failure')}>
          A failure keeps Terrace from working.
        </Alert>
      ) : warnings > 0 ? (
        <Alert tone="warning" title={plural(warnings, 'warning')}>
          A warning is fine on a laptop, and should be settled for production.
        </Alert>
      ) : (
        <Alert tone="success">Every check passes.</Alert>
      )}
      <Table
        label="Findings"
        rows={Object.keys(TONES).flatMap(having)}
        rowKey={(_, index) => index}
        columns={[
          {
            header: 'Status',
            width: 110,
            cell: ({ status }) => (
              <Status value={status} tone={TONES[status]} label={status === 'ok' ? 'OK' : undefined} />
            ),
          },
          { header: 'Check', width: 130, secondary: true, cell: ({ check }) => check },
          {
            header: 'Finding',
            cell: ({ detail, advice }) => (
              <Stack gap={1}>
                <span>
                  <Prose text={detail} />
                </span>
                {advice && (
                  <Text size="sm" tone="muted">
                    <Prose text={advice} />
                  </Text>
                )}
              </Stack>
            ),
          },
        ]}
      />
    </>
  );
}
