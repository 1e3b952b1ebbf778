import { useState, type ReactNode } from 'react';
import { control } from '../api/index.ts';
import { Form, Submit, TextLink, useForm } from '../kit/index.ts';
import { EmailField, MailNote } from './credential-fields.tsx';
import { Doorway } from './doorway.tsx';

interface AskProps {
  readonly title: string;
  readonly description: string;
  /** The route that mails the link. */
  readonly route: string;
}

export function AskForLink({ title, description, route }: AskProps): ReactNode {
  const [email, setEmail] = useState('');
  const [sent, setSent] = useState(false);
  const form = useForm(() => control.post(route, { email }), { onSuccess: () => setSent(true) });
  const footer = <TextLink to="/login">Back to sign-in</TextLink>;
  if (sent)
    return (
      <Doorway
        title="Check your mail"
        description={`If ${email} has an account, a link is on its way.`}
        footer={footer}
      >
        <MailNote />
      </Doorway>
    );
  return (
    <Doorway title={title} description={description} footer={footer}>
      <Form form={form}>
        <EmailField value={email} onChange={setEmail} />
        <Submit>Send the link</Submit>
      </Form>
    </Doorway>
  );
}
