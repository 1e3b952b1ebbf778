import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { ApiError, control, useSessionQuery, type Account } from '../api/index.ts';
import { Button, Form, Submit, useForm } from '../kit/index.ts';
import { AskForLink } from './ask-for-link.tsx';
import { PasswordField } from './credential-fields.tsx';
import { Doorway } from './doorway.tsx';
import { useMailedToken } from './mailed-token.ts';

export function VerifyPage(): ReactNode {
  const navigate = useNavigate();
  const session = useSessionQuery();
  const [token, forget] = useMailedToken();
  const [password, setPassword] = useState('');
  const [foreign, setForeign] = useState(false);
  const [renewing, setRenewing] = useState(false);
  const signedIn = session.data?.kind === 'account' && !foreign;

  async function verify(): Promise<Account> {
    try {
      return await control.post('/account/email/verify', signedIn ? { token } : { token, password });
    } catch (error) {
      // The link is for another account than the one that is signed in.
      if (error instanceof ApiError && error.code === 'unauthenticated') setForeign(true);
      throw error;
    }
  }
  const form = useForm(verify, {
    success: ({ email }) => `${email} is verified`,
    onSuccess: async () => {
      forget();
      await navigate(signedIn ? '/account' : '/login', { replace: true });
    },
  });

  if (!token || renewing)
    return (
      <AskForLink
        title="Verify your address"
        description="You will get a link that proves that it is yours."
        route="/account/email/send-verification"
      />
    );
  if (session.isPending) return null;
  return (
    <Doorway
      title="Verify your address"
      description={!signedIn && 'Your password shows that the account is yours too.'}
    >
      <Form form={form}>
        {!signedIn && <PasswordField value={password} onChange={setPassword} />}
        <Submit>Verify</Submit>
        {form.error && <Button onClick={() => setRenewing(true)}>Get a new link</Button>}
      </Form>
    </Doorway>
  );
}
