import { useState, type ReactNode } from 'react';
import type { AuthSettings } from '#settings';
import { fieldError, useTenant } from '../../api/index.ts';
import { CodeBlock, Field, FormDialog, Input, Segmented, TagInput, useForm } from '../../kit/index.ts';

interface Props extends Pick<AuthSettings, 'providers'> {
  /** Without it, a provider is added. */
  readonly name: string | undefined;
  readonly onClose: () => void;
}

const BLANK = {
  kind: 'oidc',
  clientId: '',
  clientSecret: '',
  issuer: '',
  scopes: ['openid', 'email'],
  baseUrl: 'https://github.com',
  apiUrl: 'https://api.github.com',
};

export function callbackUrl(tenantUrl: string, name: string): string {
  return `${tenantUrl}/auth/providers/${name}/callback`;
}

export function ProviderDialog({ providers, name: given, onClose }: Props): ReactNode {
  const { admin, tenant } = useTenant();
  const [name, setName] = useState(given ?? '');
  const [draft, setDraft] = useState({ ...BLANK, ...(given && providers[given]), clientSecret: '' });
  const { kind, clientId, clientSecret, issuer, scopes, baseUrl, apiUrl } = draft;
  const form = useForm(
    async () => {
      if (!given && Object.hasOwn(providers, name)) throw fieldError('name', 'There is a provider with this name.');
      const provider = {
        kind,
        clientId,
        ...(clientSecret && { clientSecret }),
        ...(kind === 'oidc' ? { issuer, scopes } : { baseUrl, apiUrl }),
      };
      await admin.patch('/settings', { auth: { providers: { [name]: provider } } });
    },
    { success: 'Provider saved' },
  );
  const text = (key: 'clientId' | 'issuer' | 'baseUrl' | 'apiUrl', label: string, hint?: string): ReactNode => (
    <Field label={label} name={`auth.providers.${name}.${key}`} hint={hint}>
      <Input
        required
        type={key === 'clientId' ? 'text' : 'url'}
        autoComplete="off"
        value={draft[key]}
        onChange={({ target }) => setDraft({ ...draft, [key]: target.value })}
      />
    </Field>
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={given ? `Edit ${given}` : 'Add a provider'}
      submit={given ? 'Save' : 'Add provider'}
    >
      {!given && (
        <>
          <Segmented
            label="Kind"
            value={kind}
            onChange={(chosen) => setDraft({ ...draft, kind: chosen })}
            options={[
              { value: 'oidc', label: 'OpenID Connect' },
              { value: 'github', label: 'GitHub' },
            ]}
          />
          <Field
            label="Name"
            name="name"
            hint="Lower-case letters, digits and hyphens. It is part of the provider's URLs."
          >
            <Input
              required
              pattern="[a-z][a-z0-9\-]{0,39}"
              placeholder={kind === 'oidc' ? 'google' : 'github'}
              value={name}
              onChange={({ target }) => setName(target.value)}
            />
          </Field>
        </>
      )}
      {name && (
        <CodeBlock title="Register this callback URL with the provider" code={callbackUrl(tenant.url, name)} wrap />
      )}
      {kind === 'oidc' && text('issuer', 'Issuer', 'Such as https://accounts.google.com.')}
      {text('clientId', 'Client id')}
      <Field
        label="Client secret"
        name={`auth.providers.${name}.clientSecret`}
        hint={
          given
            ? "Leave it empty to keep the stored one, unless the provider's URL changes."
            : 'It is stored encrypted, and never shown again.'
        }
      >
        <Input
          type="password"
          autoComplete="new-password"
          value={clientSecret}
          onChange={({ target }) => setDraft({ ...draft, clientSecret: target.value })}
        />
      </Field>
      {kind === 'oidc' ? (
        <Field label="Scopes" name={`auth.providers.${name}.scopes`}>
          <TagInput value={scopes} onChange={(chosen) => setDraft({ ...draft, scopes: chosen })} />
        </Field>
      ) : (
        <>
          {text('baseUrl', 'Server', 'Change these two for GitHub Enterprise.')}
          {text('apiUrl', 'API')}
        </>
      )}
    </FormDialog>
  );
}
