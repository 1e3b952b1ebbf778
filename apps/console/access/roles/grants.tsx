import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { path, useControlList, useTenant } from '../../api/index.ts';
import {
  Button,
  Confirm,
  Empty,
  PagedTable,
  PlainSelect,
  SearchInput,
  Select,
  Spacer,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useParam,
} from '../../kit/index.ts';
import { ActorName, UserName } from '../actor-name.tsx';
import { useRoles } from '../lookups.ts';
import { UserPicker } from '../user-picker.tsx';
import type { Grant } from '../views.ts';
import { GrantDialog } from './grant-dialog.tsx';

/** All of a tenant's grants, or those of one user. */
export function Grants({ userId }: { readonly userId?: string }): ReactNode {
  const { admin, base, canWrite } = useTenant();
  const [user, setUser] = useParam('user');
  const [role, setRole] = useParam('role');
  const [scope, setScope] = useParam('scope');
  const [status, setStatus] = useParam('status');
  const roles = useRoles().data?.items ?? [];
  const grants = useControlList<Grant>(`${base}/grants`, { userId: userId ?? user, role, scope, status, limit: 50 });
  const [isGranting, setGranting] = useState(false);
  const [revoking, setRevoking] = useState<Grant>();
  return (
    <Stack gap={4}>
      <Toolbar>
        <SearchInput label="Scope" placeholder="Scope" value={scope} onChange={setScope} />
        {!userId && (
          <UserPicker
            label="User"
            none="Any user"
            value={user || null}
            onChange={(chosen) => setUser(chosen?.id ?? '')}
          />
        )}
        <PlainSelect
          label="Role"
          none="Any role"
          options={roles.map(({ name }) => name)}
          value={role}
          onChange={setRole}
        />
        <Select aria-label="Status" value={status} onChange={({ target }) => setStatus(target.value)}>
          <option value="">Any status</option>
          <option value="active">Active</option>
          <option value="expired">Expired</option>
          <option value="revoked">Revoked</option>
        </Select>
        <Spacer />
        {canWrite && (
          <Button variant={userId ? 'secondary' : 'primary'} icon={Plus} onClick={() => setGranting(true)}>
            Grant a role
          </Button>
        )}
      </Toolbar>
      <PagedTable
        label="Grants"
        list={grants}
        rowKey={({ id }) => id}
        columns={[
          ...(userId ? [] : [{ header: 'User', cell: (grant: Grant) => <UserName id={grant.userId} /> }]),
          { header: 'Role', cell: (grant) => grant.role },
          {
            header: 'On',
            cell: (grant) => (
              <>
                <Text tone="muted">{grant.model ?? 'Any'}</Text> <Text mono>{grant.scope}</Text>
              </>
            ),
          },
          { header: 'Status', cell: (grant) => <Standing grant={grant} /> },
          {
            header: 'Granted',
            secondary: true,
            cell: ({ createdAt, createdBy, reason }) => (
              <Stack gap={1}>
                <span>{reason ?? <Time value={createdAt} />}</span>
                <Text tone="muted" size="sm">
                  {reason && (
                    <>
                      <Time value={createdAt} />,{' '}
                    </>
                  )}
                  by <ActorName actor={createdBy} />
                </Text>
              </Stack>
            ),
          },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (grant) =>
              canWrite &&
              grant.status === 'active' && (
                <Button
                  size="sm"
                  variant="ghost"
                  aria-label={`Revoke ${grant.role} on ${grant.scope}`}
                  onClick={() => setRevoking(grant)}
                >
                  Revoke
                </Button>
              ),
          },
        ]}
        empty={
          user || role || scope || status ? (
            <Empty title="No grant matches" />
          ) : (
            <Empty title="No grants">
              A policy such as hasGrant(&quot;editor&quot;, projectId) holds for the users who have that role on that
              project.
            </Empty>
          )
        }
      />
      {isGranting && <GrantDialog userId={userId} onClose={() => setGranting(false)} />}
      {revoking && (
        <Confirm
          onClose={() => setRevoking(undefined)}
          title="Revoke this grant?"
          confirm="Revoke grant"
          danger
          success="Grant revoked"
          action={() => admin.delete(path`/grants/${revoking.id}`)}
        >
          The user loses the role {revoking.role} on {revoking.model} {revoking.scope}. The grant stays in the list.
        </Confirm>
      )}
    </Stack>
  );
}

function Standing({ grant: { status, expiresAt, revokedAt, revokedBy } }: { readonly grant: Grant }): ReactNode {
  const end = revokedAt ?? expiresAt;
  return (
    <Stack gap={1}>
      <Status value={status} />
      {end && (
        <Text tone="muted" size="sm">
          {status === 'active' && 'Expires '}
          <Time value={end} />
          {revokedBy && (
            <>
              {' '}
              by <ActorName actor={revokedBy} />
            </>
          )}
        </Text>
      )}
    </Stack>
  );
}
