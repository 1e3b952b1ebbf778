import { useState, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { ApiError, beginSession, control, useInstall, type Session } from '../api/index.ts';
import { Button, Form, Submit, TextLink, useForm } from '../kit/index.ts';
import { CodeField, EmailField, PasswordField } from './credential-fields.tsx';
import { Doorway, SignedOutOnly } from './doorway.tsx';

function SecondFactor({ challenge, onBack }: { readonly challenge: string; readonly onBack: () => void }): ReactNode {
  const [code, setCode] = useState('');
  const form = useForm(() => control.post<Session>('/session/totp', { challenge, code }), { onSuccess: beginSession });
  return (
    <Doorway title="One more step" description="This account has two-factor authentication.">
      <Form form={form}>
        <CodeField value={code} onChange={setCode} />
        <Submit>Verify</Submit>
        <Button variant="ghost" onClick={onBack}>
          Back to sign-in
        </Button>
      </Form>
    </Doorway>
  );
}

function Login(): ReactNode {
  const { search } = useLocation();
  const install = useInstall().data;
  const [email, setEmail] = useState('');
  const [password, setPassword] = useState('');
  const [challenge, setChallenge] = useState<string>();
  const form = useForm(async () => {
    try {
      beginSession(await control.post<Session>('/session', { email, password }));
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'totp_required') throw error;
      setChallenge(String(error.problem.challenge));
    }
  });

  if (challenge) return <SecondFactor challenge={challenge} onBack={() => setChallenge(undefined)} />;
  const footer = (
    <>
      {install?.signup !== false && (
        <p>
          New here? <TextLink to={`/signup${search}`}>Create an account</TextLink>
        </p>
      )}
      {install?.requireVerifiedEmail && (
        <p>
          Address not verified yet? <TextLink to="/verify-email">Get a new link</TextLink>
        </p>
      )}
      <p>
        Running this Terrace? <TextLink to={`/login/operator${search}`}>Use the operator token</TextLink>
      </p>
    </>
  );
  return (
    <Doorway title="Sign in" footer={footer}>
      <Form form={form}>
        <EmailField value={email} onChange={setEmail} />
        <PasswordField value={password} onChange={setPassword} aside={<TextLink to="/forgot">Forgot it?</TextLink>} />
        <Submit>Sign in</Submit>
      </Form>
    </Doorway>
  );
}

export function LoginPage(): ReactNode {
  return (
    <SignedOutOnly onward="/tenants">
      <Login />
    </SignedOutOnly>
  );
}
