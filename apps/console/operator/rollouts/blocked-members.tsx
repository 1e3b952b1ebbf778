import type { ReactNode } from 'react';
import { tenantHref } from '../../api/index.ts';
import { Row, Stack, Table, TextLink } from '../../kit/index.ts';
import { BlockingRows } from '../../schema/plan/plan-parts.tsx';
import type { Blocker } from '../../schema/plan/plan.ts';

export interface BlockedMember {
  readonly slug: string;
  readonly blockers: readonly Blocker[];
  readonly error: { readonly detail: string } | null;
}

interface Obstacle {
  readonly slug: string;
  readonly cause: string;
  readonly blocker?: Blocker;
}

function obstaclesOf({ slug, blockers, error }: BlockedMember): Obstacle[] {
  if (error) return [{ slug, cause: error.detail }];
  return blockers.map((blocker) => ({ slug, cause: blocker.message, blocker }));
}

/** By cause, since members share a schema and so tend to be blocked by the same thing. */
export function BlockedMembers({ members }: { readonly members: readonly BlockedMember[] }): ReactNode {
  return (
    <Table
      label="Blocked members"
      rows={[...Map.groupBy(members.flatMap(obstaclesOf), ({ cause }) => cause)]}
      rowKey={([cause]) => cause}
      columns={[
        { header: 'What is in the way', width: '40%', cell: ([cause]) => cause },
        {
          header: 'Where',
          cell: ([, obstacles]) => (
            <Stack gap={1}>
              {obstacles.map(({ slug, blocker }, index) => (
                <Row key={index} wrap>
                  <TextLink to={tenantHref(slug, 'data')}>{slug}</TextLink>
                  {blocker && <BlockingRows blocker={blocker} />}
                </Row>
              ))}
            </Stack>
          ),
        },
      ]}
    />
  );
}
