import type { ReactNode } from 'react';
import type { AuthSettings, RateLimitName } from '#settings';
import { Row, Stack, Text } from '../../kit/index.ts';
import { AuthCard } from './auth-card.tsx';
import { NumberField, SecondsField } from './number-fields.tsx';
import styles from './sign-in.module.css';

const COUNTED: Readonly<Record<RateLimitName, string>> = {
  failedLogins: 'Wrong passwords for one user from one IP address',
  failedLoginsPerEmail: 'Wrong passwords for one user from anywhere',
  failedLoginsPerAddress: 'Wrong passwords from one IP address',
  failedCodesPerUser: 'Wrong second-factor codes for one user',
  registrationsPerAddress: 'Registrations from one IP address',
  mailsPerEmail: 'Requests for mail to one user',
  mailsPerAddress: 'Requests for mail from one IP address',
  mailsPerTenant: 'Mails of the whole tenant',
  providerCallsPerAddress: 'Calls to providers from one IP address',
};

export function RateLimits({ stored }: { readonly stored: AuthSettings }): ReactNode {
  return (
    <AuthCard
      title="Rate limits"
      description="Past a limit the answer is 429, until its window has passed."
      stored={stored}
    >
      {({ rateLimits }, change) =>
        (Object.keys(COUNTED) as RateLimitName[]).map((name) => {
          const limit = rateLimits[name];
          const set = (part: object): void => change({ rateLimits: { ...rateLimits, [name]: { ...limit, ...part } } });
          return (
            <fieldset key={name} className={styles.limit}>
              <legend>
                <Stack gap={1}>
                  <Text strong>{COUNTED[name]}</Text>
                  <Text mono tone="muted" size="sm">
                    {name}
                  </Text>
                </Stack>
              </legend>
              <Row gap={3} align="start">
                <NumberField
                  label="At most"
                  name={`rateLimits.${name}.max`}
                  min={1}
                  max={1_000_000}
                  value={limit.max}
                  onChange={(max) => set({ max })}
                />
                <SecondsField
                  label="In seconds"
                  name={`rateLimits.${name}.windowSeconds`}
                  min={1}
                  max={86_400}
                  value={limit.windowSeconds}
                  onChange={(windowSeconds) => set({ windowSeconds })}
                />
              </Row>
            </fieldset>
          );
        })
      }
    </AuthCard>
  );
}
