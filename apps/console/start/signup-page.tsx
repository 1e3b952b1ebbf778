import { useState, type ReactNode } from 'react';
import { useLocation } from 'react-router';
import { beginSession, control, useInstall, type Session } from '../api/index.ts';
import { Form, Submit, TextLink, useForm } from '../kit/index.ts';
import { EmailField, MailNote, PasswordField } from './credential-fields.tsx';
import { Doorway, SignedOutOnly } from './doorway.tsx';

function Signup(): ReactNode {
  const { search } = useLocation();
  const install = useInstall().data;
  const [email, setEmail] = useState('');
  const [password, setPassword] = useState('');
  const [mailed, setMailed] = useState(false);
  const form = useForm(async () => {
    const answer = await control.post<Session | { status: 'accepted' }>('/session/signup', { email, password });
    if ('kind' in answer) beginSession(answer);
    else setMailed(true);
  });

  const footer = (
    <p>
      Have an account? <TextLink to={`/login${search}`}>Sign in</TextLink>
    </p>
  );
  if (install?.signup === false)
    return (
      <Doorway title="Sign-up is closed" description="Ask whoever runs this Terrace for an account." footer={footer} />
    );
  if (mailed)
    return (
      <Doorway title="Check your mail" description={`Open the link that is on its way to ${email}.`} footer={footer}>
        <MailNote />
      </Doorway>
    );
  return (
    <Doorway title="Create an account" description="A minute from now, you can have a live API." footer={footer}>
      <Form form={form}>
        <EmailField value={email} onChange={setEmail} />
        <PasswordField fresh value={password} onChange={setPassword} />
        <Submit>Create account</Submit>
      </Form>
    </Doorway>
  );
}

export function SignupPage(): ReactNode {
  return (
    <SignedOutOnly onward="/new">
      <Signup />
    </SignedOutOnly>
  );
}
