import { CircleCheck, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useControl, useTenant } from '../../api/index.ts';
import { Alert, Badge, Button, Empty, Loaded, plural, Row, Stack, Table, Text } from '../../kit/index.ts';

interface Difference {
  readonly object: string;
  readonly expected: string | null;
  readonly actual: string | null;
}

interface Drift {
  readonly version: number;
  readonly drifted: boolean;
  readonly differences: readonly Difference[];
}

/** The comparison builds the whole schema anew, so coming back to the window does not repeat it at once. */
const FRESH_MS = 60_000;

function kindOf({ expected, actual }: Difference): ReactNode {
  if (expected === null) return <Badge tone="info">extra</Badge>;
  return actual === null ? <Badge tone="danger">missing</Badge> : <Badge tone="warning">changed</Badge>;
}

function definition(label: string, text: string | null): ReactNode {
  return (
    text !== null && (
      <div>
        <Text tone="muted">{label}</Text> <Text mono>{text}</Text>
      </div>
    )
  );
}

export function DriftTab(): ReactNode {
  const query = useControl<Drift>(`${useTenant().base}/drift`, undefined, { staleTime: FRESH_MS });
  const again = (
    <Button size="sm" icon={RefreshCw} loading={query.isFetching} onClick={() => void query.refetch()}>
      Check again
    </Button>
  );
  return (
    <Loaded query={query}>
      {({ version, drifted, differences }) =>
        drifted ? (
          <Stack gap={4}>
            <Alert
              tone="warning"
              title={`${plural(differences.length, 'difference')} from version ${version}`}
              action={again}
            >
              Something other than a deploy has changed the database. Put it back as expected: a deploy that touches
              these may fail.
            </Alert>
            <Table
              label="Differences"
              rows={differences}
              rowKey={({ object }) => object}
              columns={[
                {
                  header: 'Object',
                  width: '45%',
                  cell: (difference) => (
                    <Row wrap>
                      {kindOf(difference)}
                      <Text mono>{difference.object}</Text>
                    </Row>
                  ),
                },
                {
                  header: 'Definition',
                  cell: ({ expected, actual }) => (
                    <>
                      {definition('Expected', expected)}
                      {definition('Found', actual)}
                    </>
                  ),
                },
              ]}
            />
          </Stack>
        ) : (
          <Empty icon={CircleCheck} title="No drift" action={again}>
            The tables, indexes and constraints are as {version > 0 ? `version ${version}` : 'an empty schema'} defines
            them.
          </Empty>
        )
      }
    </Loaded>
  );
}
