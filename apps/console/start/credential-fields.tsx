import type { ReactNode } from 'react';
import { useInstall } from '../api/index.ts';
import { Alert, Code, Field, Input } from '../kit/index.ts';

interface TextProps {
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly label?: string;
}

export function EmailField({ value, onChange, label = 'Email' }: TextProps): ReactNode {
  return (
    <Field label={label} name="email">
      <Input type="email" autoComplete="username" required value={value} onChange={(e) => onChange(e.target.value)} />
    </Field>
  );
}

interface PasswordProps extends TextProps {
  readonly name?: string;
  /** One that is being chosen. */
  readonly fresh?: boolean;
  readonly aside?: ReactNode;
}

export function PasswordField(props: PasswordProps): ReactNode {
  const { value, onChange, label = 'Password', name = 'password', fresh, aside } = props;
  return (
    <Field label={label} name={name} aside={aside} hint={fresh && 'A few unrelated words make a strong one.'}>
      <Input
        type="password"
        autoComplete={fresh ? 'new-password' : 'current-password'}
        required
        value={value}
        onChange={(event) => onChange(event.target.value)}
      />
    </Field>
  );
}

export function CodeField({ value, onChange, hint }: TextProps & { readonly hint?: string }): ReactNode {
  return (
    <Field label="Code" name="code" hint={hint ?? 'From your authenticator app, or one of your recovery codes.'}>
      <Input
        mono
        autoComplete="one-time-code"
        required
        ref={focus}
        value={value}
        onChange={(event) => onChange(event.target.value.replaceAll(' ', ''))}
      />
    </Field>
  );
}

/** A code is asked for as a next step, whose button has gone. */
function focus(input: HTMLInputElement | null): void {
  input?.focus();
}

/** Says where mail goes when it goes to no inbox. */
export function MailNote(): ReactNode {
  if (useInstall().data?.mail !== 'folder') return null;
  return (
    <Alert>
      This Terrace has no mail server. It writes each mail to a file in <Code>mail/</Code> in its data folder.
    </Alert>
  );
}
