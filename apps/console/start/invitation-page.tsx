import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, signOut, tenantHref, useInstall, useSessionQuery, type Role } from '../api/index.ts';
import { Button, Form, LinkButton, Loaded, Stack, Submit, toast, useForm } from '../kit/index.ts';
import { withReturn } from '../shell/return-path.ts';
import { Doorway } from './doorway.tsx';
import { useMailedToken } from './mailed-token.ts';

const HERE = '/invitation';
const TITLE = 'You are invited to a tenant';

export function InvitationPage(): ReactNode {
  const navigate = useNavigate();
  const session = useSessionQuery();
  const signupOpen = useInstall().data?.signup !== false;
  const [token, forget] = useMailedToken();
  const form = useForm(() => control.post<{ tenant: string; role: Role }>('/account/memberships', { token }), {
    success: ({ tenant, role }) => `You joined ${tenant} as ${role}`,
    onSuccess: async ({ tenant }) => {
      forget();
      await navigate(tenantHref(tenant), { replace: true });
    },
  });
  const switchAccount = (
    <Button onClick={() => void signOut(withReturn('/login', HERE)).catch(toast.error)}>Use another account</Button>
  );

  if (!token)
    return (
      <Doorway title="No invitation here" description="Open the whole link from the mail that invited you.">
        <LinkButton to="/tenants">Go to your tenants</LinkButton>
      </Doorway>
    );
  return (
    <Loaded query={session} skeleton={null}>
      {({ kind, account }) =>
        kind === 'anonymous' ? (
          <Doorway title={TITLE} description="To accept, you need an account with the address that was invited.">
            <Stack gap={3}>
              <LinkButton variant="primary" to={withReturn('/login', HERE)}>
                Sign in
              </LinkButton>
              {signupOpen && <LinkButton to={withReturn('/signup', HERE)}>Create an account</LinkButton>}
            </Stack>
          </Doorway>
        ) : (
          <Doorway title={TITLE} description={`You are signed in as ${account?.email ?? 'the operator'}.`}>
            <Form form={form}>
              {account && <Submit>Accept invitation</Submit>}
              {switchAccount}
            </Form>
          </Doorway>
        )
      }
    </Loaded>
  );
}
