import { Download } from 'lucide-react';
import { useState, type ComponentProps, type ReactNode } from 'react';
import { control, useInstall, type Account } from '../api/index.ts';
import { Badge, Button, Card, CodeBlock, download, FormDialog, Row, SecretDialog, useForm } from '../kit/index.ts';
import { CodeField, PasswordField } from '../start/credential-fields.tsx';
import { QrCode } from './qr-code.tsx';

interface Enrolment {
  readonly secret: string;
  readonly uri: string;
}

interface Codes {
  readonly recoveryCodes: readonly string[];
}

type Stage =
  | { readonly at: 'password' | 'replace' | 'disable' }
  | ({ readonly at: 'scan' } & Enrolment)
  | ({ readonly at: 'codes' } & Codes);

interface StageProps {
  /** Nothing closes the dialog. */
  readonly go: (stage?: Stage) => void;
}

const SET_UP = 'Set up two-factor authentication';

function AskPassword({ go }: StageProps): ReactNode {
  const [currentPassword, setCurrent] = useState('');
  const form = useForm(() => control.post<Enrolment>('/account/totp', { currentPassword }), {
    onSuccess: (enrolment) => go({ at: 'scan', ...enrolment }),
  });
  return (
    <FormDialog keepOpen form={form} onClose={() => go()} size="sm" title={SET_UP} submit="Continue">
      <PasswordField name="currentPassword" value={currentPassword} onChange={setCurrent} />
    </FormDialog>
  );
}

interface AskCodeProps extends StageProps, Pick<ComponentProps<typeof FormDialog>, 'title' | 'description' | 'submit'> {
  /** Takes the code, and answers with new recovery codes. */
  readonly route: string;
  readonly hint?: string;
  readonly children?: ReactNode;
}

function AskCode({ go, route, hint, children, ...words }: AskCodeProps): ReactNode {
  const [code, setCode] = useState('');
  const form = useForm(() => control.post<Codes>(route, { code }), {
    onSuccess: (codes) => go({ at: 'codes', ...codes }),
  });
  return (
    <FormDialog keepOpen form={form} onClose={() => go()} size="sm" {...words}>
      {children}
      <CodeField hint={hint} value={code} onChange={setCode} />
    </FormDialog>
  );
}

function Scan({ go, secret, uri }: StageProps & Enrolment): ReactNode {
  return (
    <AskCode
      go={go}
      route="/account/totp/confirm"
      title={SET_UP}
      description="Scan this with an authenticator app."
      hint="The six digits that the app now shows."
      submit="Turn on"
    >
      <Row justify="center">
        <QrCode text={uri} label="QR code for an authenticator app" />
      </Row>
      <CodeBlock wrap title="Or enter this key" code={secret} copyLabel="Copy the key" />
    </AskCode>
  );
}

function Disable({ go }: StageProps): ReactNode {
  const [code, setCode] = useState('');
  const form = useForm(() => control.post('/account/totp/disable', { code }), {
    success: 'Two-factor authentication is off',
  });
  return (
    <FormDialog
      danger
      form={form}
      onClose={() => go()}
      size="sm"
      title="Turn off two-factor authentication"
      submit="Turn off"
    >
      <CodeField value={code} onChange={setCode} />
    </FormDialog>
  );
}

function ShowCodes({ go, recoveryCodes }: StageProps & Codes): ReactNode {
  const text = recoveryCodes.join('\n');
  return (
    <SecretDialog
      size="sm"
      title="Your recovery codes"
      description="If you lose the app, each signs you in once."
      label="Recovery codes"
      secret={text}
      action={
        <Button icon={Download} onClick={() => download(`${text}\n`, 'terrace-recovery-codes.txt')}>
          Download
        </Button>
      }
      onClose={() => go()}
    />
  );
}

export function SecondFactorCard({ account }: { readonly account: Account }): ReactNode {
  const { totpEnabled, emailVerified } = account;
  const offered = useInstall().data?.totp !== false;
  const [stage, go] = useState<Stage>();
  if (!offered && !totpEnabled) return null;
  const actions = totpEnabled ? (
    <>
      <Button onClick={() => go({ at: 'replace' })}>New recovery codes…</Button>
      <Button onClick={() => go({ at: 'disable' })}>Turn off…</Button>
    </>
  ) : (
    <Button disabled={!emailVerified} onClick={() => go({ at: 'password' })}>
      Set up…
    </Button>
  );
  const title = (
    <Row>
      Two-factor authentication <Badge tone={totpEnabled ? 'success' : 'neutral'}>{totpEnabled ? 'On' : 'Off'}</Badge>
    </Row>
  );
  return (
    <>
      <Card
        title={title}
        description={`A code from an app, at each sign-in.${emailVerified || totpEnabled ? '' : ' Verify your address first.'}`}
        actions={actions}
      />
      {stage?.at === 'password' && <AskPassword go={go} />}
      {stage?.at === 'scan' && <Scan go={go} {...stage} />}
      {stage?.at === 'replace' && (
        <AskCode
          go={go}
          route="/account/totp/recovery-codes"
          title="Replace your recovery codes"
          description="The old ones will stop working."
          submit="Replace codes"
        />
      )}
      {stage?.at === 'disable' && <Disable go={go} />}
      {stage?.at === 'codes' && <ShowCodes go={go} {...stage} />}
    </>
  );
}
