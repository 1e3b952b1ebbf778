import type { ReactNode } from 'react';
import { useTenant } from '../api/index.ts';
import { Field, Grid, Input, JsonBlock, Loaded, Skeleton, Switch } from '../kit/index.ts';
import { CountInput, DraftCard, SettingsCard } from './settings-card.tsx';
import { useSettings, type Settings } from './settings.ts';

function Mcp({ settings }: { readonly settings: Settings }): ReactNode {
  const { tenant } = useTenant();
  const client = { type: 'http', url: `${tenant.url}/mcp`, headers: { Authorization: "Bearer <a user's API key>" } };
  return (
    <SettingsCard
      settings={settings}
      section="mcp"
      title="MCP"
      description="Offer the models and procedures to a language model as tools, under the same rules as the API."
    >
      {({ enabled, readOnly }, change) => (
        <>
          <Switch label="Serve MCP" checked={enabled} onChange={(on) => change({ enabled: on })} />
          {enabled && (
            <>
              <Switch
                label="Read only"
                hint="No tool writes."
                checked={readOnly}
                onChange={(on) => change({ readOnly: on })}
              />
              <JsonBlock title="For the client's configuration" value={client} />
            </>
          )}
        </>
      )}
    </SettingsCard>
  );
}

function Retention({ settings }: { readonly settings: Settings }): ReactNode {
  const { admin } = useTenant();
  const { audit, artifacts } = settings;
  return (
    <DraftCard
      title="Retention"
      description="Whatever is older is erased for good. Leave a box empty to keep everything."
      saved={{ audit, artifacts }}
      save={(changes) => admin.patch('/settings', changes)}
    >
      {(value, change) => (
        <Grid>
          <Field label="Days to keep the audit log" name="audit">
            <CountInput
              placeholder="For ever"
              value={value.audit.retentionDays}
              onChange={(retentionDays) => change({ audit: { retentionDays } })}
            />
          </Field>
          <Field label="Days to keep data that a deploy dropped" name="artifacts">
            <CountInput
              placeholder="For ever"
              value={value.artifacts.retentionDays}
              onChange={(retentionDays) => change({ artifacts: { retentionDays } })}
            />
          </Field>
        </Grid>
      )}
    </DraftCard>
  );
}

export function GeneralTab(): ReactNode {
  const { tenant, admin } = useTenant();
  return (
    <>
      <DraftCard
        title="Name"
        description="What the console calls this tenant. The slug is in its URLs, and cannot change."
        saved={{ name: tenant.name }}
        save={(changes) => admin.patch('', changes)}
      >
        {({ name }, change) => (
          <Grid>
            <Field label="Display name" name="name">
              <Input required value={name} onChange={(event) => change({ name: event.target.value })} />
            </Field>
            <Field label="Slug">
              <Input mono readOnly value={tenant.slug} />
            </Field>
          </Grid>
        )}
      </DraftCard>
      <Loaded query={useSettings()} skeleton={<Skeleton height={180} />}>
        {(settings) => (
          <>
            <Mcp settings={settings} />
            <Retention settings={settings} />
          </>
        )}
      </Loaded>
    </>
  );
}
