import type { ReactNode } from 'react';
import type { AuthSettings } from '#settings';
import { useControl, useTenant } from '../../api/index.ts';
import { Field, Loaded, Page, PageHeader, Stack, Switch, Tabs, TagInput } from '../../kit/index.ts';
import { AuthCard } from './auth-card.tsx';
import { ExternalJwt } from './external-jwt.tsx';
import { NumberField, SecondsField } from './number-fields.tsx';
import { Providers } from './providers.tsx';
import { RateLimits } from './rate-limits.tsx';
import { SigningKeys } from './signing-keys.tsx';

const SWITCHES = [
  ['registration', 'Registration', 'Anyone can become a user, by any method. Without it only admins add users.'],
  ['password', 'Passwords', 'Sign in with an address and a password.'],
  ['magicLink', 'Magic links', 'Sign in by a mailed link.'],
  ['totp', 'Authenticator apps', 'Users can set up a second factor. Those who have one are asked for it either way.'],
  ['apiKeys', 'API keys', 'Users can make keys that act as themselves.'],
  ['requireVerifiedEmail', 'Require a verified address', 'No sign-in until the link in the first mail is followed.'],
] as const;

export function SignInPage(): ReactNode {
  const settings = useControl<{ auth: AuthSettings }>(`${useTenant().base}/settings`);
  return (
    <Page width="narrow">
      <PageHeader
        title="Sign-in"
        description="How the users of your API prove who they are. A change is served as soon as it is saved."
      />
      <Loaded query={settings}>
        {({ auth }) => (
          <Tabs
            label="Sign-in settings"
            tabs={[
              { value: 'methods', label: 'Methods', content: <Methods stored={auth} /> },
              {
                value: 'sessions',
                label: 'Sessions',
                content: (
                  <Stack gap={6}>
                    <Lifetimes stored={auth} />
                    <SigningKeys />
                  </Stack>
                ),
              },
              { value: 'providers', label: 'Providers', content: <Providers providers={auth.providers} /> },
              { value: 'external', label: 'External JWTs', content: <ExternalJwt stored={auth.externalJwt} /> },
              { value: 'limits', label: 'Rate limits', content: <RateLimits stored={auth} /> },
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}

function Methods({ stored }: { readonly stored: AuthSettings }): ReactNode {
  return (
    <AuthCard title="Methods" stored={stored}>
      {(draft, change) => (
        <>
          {SWITCHES.map(([name, label, hint]) => (
            <Switch
              key={name}
              label={label}
              hint={hint}
              checked={draft[name]}
              onChange={(isOn) => change({ [name]: isOn })}
            />
          ))}
          <NumberField
            label="Shortest password"
            name="minPasswordLength"
            hint="In characters."
            min={8}
            max={128}
            value={draft.minPasswordLength}
            onChange={(minPasswordLength) => change({ minPasswordLength })}
          />
          <Field
            label="Redirect URLs"
            name="auth.redirectUrls"
            hint="The pages of your app that mailed links and providers may return to."
          >
            <TagInput
              value={draft.redirectUrls}
              onChange={(redirectUrls) => change({ redirectUrls })}
              placeholder="https://app.example.com/auth"
            />
          </Field>
        </>
      )}
    </AuthCard>
  );
}

function Lifetimes({ stored }: { readonly stored: AuthSettings }): ReactNode {
  return (
    <AuthCard title="Lifetimes" description="In seconds." stored={stored}>
      {(draft, change) => (
        <>
          <SecondsField
            label="Access token"
            name="accessTokenSeconds"
            min={1}
            max={86_400}
            value={draft.accessTokenSeconds}
            onChange={(accessTokenSeconds) => change({ accessTokenSeconds })}
          />
          <SecondsField
            label="Refresh token"
            name="refreshTokenSeconds"
            hint="A session ends when it has not been refreshed for this long."
            min={1}
            max={365 * 86_400}
            value={draft.refreshTokenSeconds}
            onChange={(refreshTokenSeconds) => change({ refreshTokenSeconds })}
          />
          <SecondsField
            label="Grace after a refresh"
            name="refreshGraceSeconds"
            hint="Two tabs can refresh at once. Later reuse of a token ends its session."
            min={0}
            max={60}
            value={draft.refreshGraceSeconds}
            onChange={(refreshGraceSeconds) => change({ refreshGraceSeconds })}
          />
        </>
      )}
    </AuthCard>
  );
}
