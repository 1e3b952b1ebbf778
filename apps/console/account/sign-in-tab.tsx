import { useState, type ReactNode } from 'react';
import { useOutletContext } from 'react-router';
import { control, useAction, type Account } from '../api/index.ts';
import { Badge, Button, Card, FormDialog, Row, Stack, useForm } from '../kit/index.ts';
import { EmailField, MailNote, PasswordField } from '../start/credential-fields.tsx';
import { SecondFactorCard } from './second-factor.tsx';

interface DialogProps {
  readonly onClose: () => void;
}

function ChangeEmail({ onClose }: DialogProps): ReactNode {
  const [email, setEmail] = useState('');
  const [currentPassword, setCurrent] = useState('');
  const form = useForm(() => control.post('/account/email/change', { email, currentPassword }), {
    success: `A link is on its way to ${email}`,
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      size="sm"
      title="Change your address"
      description="It changes when you open the link that goes to the new one."
      submit="Send the link"
    >
      <EmailField label="New email" value={email} onChange={setEmail} />
      <PasswordField name="currentPassword" value={currentPassword} onChange={setCurrent} />
      <MailNote />
    </FormDialog>
  );
}

function ChangePassword({ onClose }: DialogProps): ReactNode {
  const [currentPassword, setCurrent] = useState('');
  const [password, setPassword] = useState('');
  const form = useForm(() => control.post('/account/password/change', { currentPassword, password }), {
    success: 'Your password is changed',
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      size="sm"
      title="Change your password"
      description="Your other sessions will end."
      submit="Change password"
    >
      <PasswordField label="Current password" name="currentPassword" value={currentPassword} onChange={setCurrent} />
      <PasswordField fresh label="New password" value={password} onChange={setPassword} />
    </FormDialog>
  );
}

export function SignInTab(): ReactNode {
  const account = useOutletContext<Account>();
  const { email, emailVerified } = account;
  const [open, setOpen] = useState<'email' | 'password'>();
  const close = (): void => setOpen(undefined);
  const verify = useAction(() => control.post('/account/email/send-verification', { email }), {
    success: `A link is on its way to ${email}`,
  });
  return (
    <Stack>
      <Card
        title="Email"
        description={
          <Row wrap>
            {email}
            <Badge tone={emailVerified ? 'success' : 'warning'}>{emailVerified ? 'Verified' : 'Not verified'}</Badge>
          </Row>
        }
        actions={
          <>
            {!emailVerified && (
              <Button variant="primary" loading={verify.isPending} onClick={() => verify.mutate()}>
                Send a verification link
              </Button>
            )}
            <Button onClick={() => setOpen('email')}>Change address…</Button>
          </>
        }
      />
      {verify.isSuccess && <MailNote />}
      <Card
        title="Password"
        description="Changing it ends your other sessions."
        actions={<Button onClick={() => setOpen('password')}>Change password…</Button>}
      />
      <SecondFactorCard account={account} />
      {open === 'email' && <ChangeEmail onClose={close} />}
      {open === 'password' && <ChangePassword onClose={close} />}
    </Stack>
  );
}
