import type { ReactNode } from 'react';
import { useTenant } from '../api/index.ts';
import { Alert, Field, Input, Loaded, Skeleton, Switch, TagInput } from '../kit/index.ts';
import { CountInput, SettingsCard } from './settings-card.tsx';
import { useSettings, type Settings } from './settings.ts';

interface CardProps {
  readonly settings: Settings;
}

function Cors({ settings }: CardProps): ReactNode {
  const { canWrite } = useTenant();
  return (
    <SettingsCard settings={settings} section="cors" title="CORS" description="The sites whose pages may call the API.">
      {({ origins }, change) => (
        <Field label="Allowed origins" name="cors" hint="Exact origins, or * for any. Press Enter after each.">
          <TagInput
            disabled={!canWrite}
            placeholder="https://app.example.com"
            value={origins}
            onChange={(list) => change({ origins: list })}
          />
        </Field>
      )}
    </SettingsCard>
  );
}

function AllowList({ settings }: CardProps): ReactNode {
  const { canWrite } = useTenant();
  return (
    <SettingsCard
      settings={settings}
      section="network"
      title="IP allow-list"
      description="With any entry here, the API refuses all other addresses."
    >
      {({ allowedAddresses }, change) => (
        <>
          <Field label="Allowed addresses" name="network" hint="IPv4 or IPv6 addresses, and CIDR ranges.">
            <TagInput
              disabled={!canWrite}
              placeholder="203.0.113.0/24"
              value={allowedAddresses}
              onChange={(list) => change({ allowedAddresses: list })}
            />
          </Field>
          {allowedAddresses.length > 0 && (
            <Alert>
              The console's Data pages call the API from your browser, so they need your address here too. You can
              always change this list.
            </Alert>
          )}
        </>
      )}
    </SettingsCard>
  );
}

function Maintenance({ settings }: CardProps): ReactNode {
  return (
    <SettingsCard
      settings={settings}
      section="maintenance"
      title="Maintenance"
      description="The API answers 503, while deploys, jobs and webhooks go on."
    >
      {({ enabled, message, retryAfterSeconds, allowServiceKeys }, change) => (
        <>
          <Switch label="In maintenance" checked={enabled} onChange={(on) => change({ enabled: on })} />
          {enabled && (
            <>
              <Switch
                label="Keep serving service keys"
                hint="The console's Data pages then work too."
                checked={allowServiceKeys}
                onChange={(on) => change({ allowServiceKeys: on })}
              />
              <Field label="Message for callers" name="maintenance.message" optional>
                <Input
                  placeholder="Back at noon."
                  value={message ?? ''}
                  onChange={(event) => change({ message: event.target.value || null })}
                />
              </Field>
              <Field label="Seconds until they should retry" name="maintenance.retryAfterSeconds">
                <CountInput
                  placeholder="60"
                  value={retryAfterSeconds}
                  onChange={(seconds) => change({ retryAfterSeconds: seconds })}
                />
              </Field>
            </>
          )}
        </>
      )}
    </SettingsCard>
  );
}

export function NetworkTab(): ReactNode {
  return (
    <Loaded query={useSettings()} skeleton={<Skeleton height={220} />}>
      {(settings) => (
        <>
          <Cors settings={settings} />
          <AllowList settings={settings} />
          <Maintenance settings={settings} />
        </>
      )}
    </Loaded>
  );
}
