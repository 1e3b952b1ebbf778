import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { beginSession, control, type Session } from '../api/index.ts';
import { Code, Field, Form, Input, Submit, TextLink, useForm } from '../kit/index.ts';
import { returnPath } from '../shell/return-path.ts';
import { Doorway } from './doorway.tsx';
import { useMailedToken } from './mailed-token.ts';

export function OperatorPage(): ReactNode {
  const navigate = useNavigate();
  const { search } = useLocation();
  const [linked, forget] = useMailedToken();
  const [typed, setTyped] = useState('');
  const form = useForm(async () => {
    forget();
    beginSession(await control.post<Session>('/session/operator', { token: typed.trim() || linked }));
    await navigate(returnPath(search) ?? '/tenants', { replace: true });
  });
  const follow = useEffectEvent(() => void form.submit());
  useEffect(() => {
    if (linked) follow();
  }, [linked]);

  const hint = (
    <>
      It is <Code>TERRACE_OPERATOR_TOKEN</Code>. On the server, <Code>terrace console</Code> prints a link that signs
      you in without it.
    </>
  );
  return (
    <Doorway
      title="Sign in as the operator"
      description="The operator administers every tenant of this Terrace."
      footer={<TextLink to={`/login${search}`}>Sign in with an account instead</TextLink>}
    >
      <Form form={form}>
        <Field label="Operator token" name="token" hint={hint}>
          <Input type="password" required value={typed} onChange={(event) => setTyped(event.target.value)} />
        </Field>
        <Submit>Sign in</Submit>
      </Form>
    </Doorway>
  );
}
