import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, refreshControl } from '../api/index.ts';
import { Form, Submit, TextLink, useForm } from '../kit/index.ts';
import { AskForLink } from './ask-for-link.tsx';
import { PasswordField } from './credential-fields.tsx';
import { Doorway } from './doorway.tsx';
import { useMailedToken } from './mailed-token.ts';

export function ForgotPage(): ReactNode {
  return (
    <AskForLink
      title="Reset your password"
      description="You will get a link with which to choose a new one."
      route="/account/password/forgot"
    />
  );
}

export function ResetPage(): ReactNode {
  const navigate = useNavigate();
  const [token, forget] = useMailedToken();
  const [password, setPassword] = useState('');
  const form = useForm(() => control.post('/account/password/reset', { token, password }), {
    success: 'Your password is changed. Sign in with it.',
    onSuccess: async () => {
      forget();
      await refreshControl();
      await navigate('/login', { replace: true });
    },
  });
  if (!token) return <ForgotPage />;
  return (
    <Doorway
      title="Choose a new password"
      description="This signs you out everywhere, and revokes your personal tokens."
      footer={<TextLink to="/forgot">Get a new link</TextLink>}
    >
      <Form form={form}>
        <PasswordField fresh label="New password" value={password} onChange={setPassword} />
        <Submit>Set password</Submit>
      </Form>
    </Doorway>
  );
}
