import { Boxes } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { control, path, tenantHref, useControlList, useSession, type Tenant } from '../api/index.ts';
import { Alert, Button, capitalised, Confirm, Empty, PagedTable, Section, Text } from '../kit/index.ts';

export function MembershipsTab(): ReactNode {
  const { operator } = useSession();
  const list = useControlList<Tenant>('/tenants', undefined, { enabled: !operator });
  const [leaving, setLeaving] = useState<Tenant>();
  if (operator) return <Alert>As an operator, you have an owner's rights in every tenant, member or not.</Alert>;
  return (
    <Section title="Memberships" description="The tenants that you have a role in.">
      <PagedTable
        label="Memberships"
        list={list}
        rowKey={({ id }) => id}
        to={({ slug }) => tenantHref(slug)}
        columns={[
          { header: 'Tenant', cell: ({ name }) => name },
          {
            header: 'Slug',
            secondary: true,
            cell: ({ slug }) => (
              <Text mono tone="muted">
                {slug}
              </Text>
            ),
          },
          { header: 'Role', cell: ({ role }) => capitalised(role) },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (tenant) => (
              <Button size="sm" aria-label={`Leave ${tenant.name}`} onClick={() => setLeaving(tenant)}>
                Leave
              </Button>
            ),
          },
        ]}
        empty={
          <Empty icon={Boxes} title="No memberships">
            Create a tenant, or ask for an invitation to one.
          </Empty>
        }
      />
      {leaving && (
        <Confirm
          danger
          title={`Leave ${leaving.name}?`}
          confirm="Leave tenant"
          success={`You left ${leaving.name}`}
          action={() => control.delete(path`/account/memberships/${leaving.slug}`)}
          onClose={() => setLeaving(undefined)}
        >
          To come back, you will need a new invitation.
        </Confirm>
      )}
    </Section>
  );
}
