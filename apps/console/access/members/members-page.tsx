import { LogOut, Send, Trash2, UserCog, UserPlus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import {
  control,
  path,
  useAction,
  useControlList,
  useSession,
  useTenant,
  WHOLE_LIST,
  type Role,
} from '../../api/index.ts';
import {
  Badge,
  Button,
  Confirm,
  Empty,
  Menu,
  MenuItem,
  Page,
  PagedTable,
  PageHeader,
  Row,
  Section,
  Time,
  useLeave,
} from '../../kit/index.ts';
import { ActorName } from '../actor-name.tsx';
import type { Member } from '../views.ts';
import { InviteDialog, MEMBER_ROLES, RoleDialog } from './role-dialog.tsx';

interface Invitation {
  readonly id: string;
  readonly email: string;
  readonly role: Role;
  readonly invitedBy: string | null;
  readonly expiresAt: string;
}

function useAuthority(): (over: Role) => boolean {
  const { canWrite, isOwner } = useTenant();
  return (over) => canWrite && (isOwner || over !== 'owner');
}

export function MembersPage(): ReactNode {
  const { base, canWrite } = useTenant();
  const { account } = useSession();
  const members = useControlList<Member>(`${base}/members`, WHOLE_LIST);
  const [isInviting, setInviting] = useState(false);
  const owners = members.items.filter(({ role }) => role === 'owner').length;
  return (
    <Page>
      <PageHeader
        title="Members"
        description="The accounts that can open this tenant in the console and the CLI."
        actions={
          canWrite && (
            <Button variant="primary" icon={UserPlus} onClick={() => setInviting(true)}>
              Invite
            </Button>
          )
        }
      />
      <PagedTable
        label="Members"
        list={members}
        rowKey={({ id }) => id}
        columns={[
          {
            header: 'Address',
            cell: ({ id, email }) => (
              <Row gap={2} wrap>
                {email ?? id}
                {id === account?.id && <Badge tone="accent">You</Badge>}
              </Row>
            ),
          },
          { header: 'Role', cell: ({ role }) => MEMBER_ROLES[role].label },
          { header: 'Joined', cell: ({ createdAt }) => <Time value={createdAt} />, secondary: true },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            // A tenant keeps its last owner.
            cell: (member) => (member.role !== 'owner' || owners > 1) && <MemberActions member={member} />,
          },
        ]}
        empty={
          <Empty icon={UserCog} title="No members">
            Only the operator can open this tenant.
          </Empty>
        }
      />
      <Invitations />
      {isInviting && <InviteDialog onClose={() => setInviting(false)} />}
    </Page>
  );
}

function MemberActions({ member }: { readonly member: Member }): ReactNode {
  const { admin, slug } = useTenant();
  const leavePage = useLeave();
  const isSelf = useSession().account?.id === member.id;
  const mayManage = useAuthority()(member.role);
  const [open, setOpen] = useState<'role' | 'remove' | 'leave'>();
  const close = (): void => setOpen(undefined);
  const name = member.email ?? member.id;
  const leave = async (): Promise<void> => {
    await control.delete(path`/account/memberships/${slug}`);
    await leavePage('/tenants');
  };
  if (!mayManage && !isSelf) return null;
  return (
    <>
      <Menu label={`Actions for ${name}`}>
        {mayManage && (
          <MenuItem icon={UserCog} onSelect={() => setOpen('role')}>
            Change the role
          </MenuItem>
        )}
        {isSelf ? (
          <MenuItem icon={LogOut} danger onSelect={() => setOpen('leave')}>
            Leave this tenant
          </MenuItem>
        ) : (
          <MenuItem icon={Trash2} danger onSelect={() => setOpen('remove')}>
            Remove
          </MenuItem>
        )}
      </Menu>
      {open === 'role' && <RoleDialog member={member} onClose={close} />}
      {open === 'remove' && (
        <Confirm
          onClose={close}
          title="Remove this member?"
          confirm="Remove member"
          danger
          success="Member removed"
          action={() => admin.delete(path`/members/${member.id}`)}
        >
          {name} loses access at once. Service keys belong to the tenant, so revoke any that they have seen.
        </Confirm>
      )}
      {open === 'leave' && (
        <Confirm onClose={close} title={`Leave ${slug}?`} confirm="Leave" danger action={leave}>
          You will need a new invitation to come back.
        </Confirm>
      )}
    </>
  );
}

function Invitations(): ReactNode {
  const { admin, base } = useTenant();
  const mayManage = useAuthority();
  const invitations = useControlList<Invitation>(`${base}/invitations`, { limit: 100 });
  const resend = useAction(({ email, role }: Invitation) => admin.post('/members', { email, role }), {
    success: 'Invitation sent again',
  });
  const withdraw = useAction(({ id }: Invitation) => admin.delete(path`/invitations/${id}`), {
    success: 'Invitation withdrawn',
  });
  return (
    <Section title="Open invitations">
      <PagedTable
        label="Open invitations"
        list={invitations}
        rowKey={({ id }) => id}
        columns={[
          { header: 'Address', cell: ({ email }) => email },
          { header: 'Role', cell: ({ role }) => MEMBER_ROLES[role].label },
          {
            header: 'Invited by',
            cell: ({ invitedBy: id }) => <ActorName actor={{ type: id ? 'account' : 'operator', id }} />,
            secondary: true,
          },
          { header: 'Expires', cell: ({ expiresAt }) => <Time value={expiresAt} />, secondary: true },
          {
            header: 'Actions',
            hideHeader: true,
            align: 'end',
            cell: (invitation) =>
              mayManage(invitation.role) && (
                <Menu label={`Actions for the invitation of ${invitation.email}`}>
                  <MenuItem icon={Send} onSelect={() => resend.mutate(invitation)}>
                    Send again
                  </MenuItem>
                  <MenuItem icon={Trash2} danger onSelect={() => withdraw.mutate(invitation)}>
                    Withdraw
                  </MenuItem>
                </Menu>
              ),
          },
        ]}
        empty={<Empty title="No open invitations" />}
      />
    </Section>
  );
}
