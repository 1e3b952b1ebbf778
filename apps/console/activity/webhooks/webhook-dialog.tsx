import { useState, type ReactNode } from 'react';
import { useOutline } from '../../access/lookups.ts';
import { mergePatch, path, useTenant } from '../../api/index.ts';
import { Alert, Checkbox, Code, Field, FormDialog, Grid, Input, Stack, Text, useForm } from '../../kit/index.ts';
import type { Webhook } from './webhook.tsx';

interface Props {
  /** Without it, one is created. */
  readonly webhook?: Webhook;
  readonly onSecret?: (secret: string) => void;
  readonly onClose: () => void;
}

export function WebhookDialog({ webhook, onSecret, onClose }: Props): ReactNode {
  const { admin } = useTenant();
  const outline = useOutline();
  const [url, setUrl] = useState(webhook?.url ?? '');
  const [events, setEvents] = useState(webhook?.events ?? []);
  const [where, setWhere] = useState(webhook?.where ?? '');
  const [seconds, setSeconds] = useState(String(webhook?.timeoutSeconds ?? 15));
  const settings = { url, events, where: where.trim() || null, timeoutSeconds: Number(seconds) };
  const [opened] = useState(settings);
  const emitted = outline?.models.flatMap(({ name, emits }) => emits.map((kind) => `${name}.${kind}`)) ?? [];
  const form = useForm(
    async () => {
      if (webhook) await admin.patch(path`/webhooks/${webhook.id}`, mergePatch(opened, settings));
      else {
        const { secret } = await admin.post<{ secret: string }>('/webhooks', settings);
        onSecret?.(secret);
      }
    },
    { success: webhook && 'Webhook saved' },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={webhook ? 'Edit the webhook' : 'Create a webhook'}
      submit={webhook ? 'Save' : 'Create webhook'}
      disabled={events.length === 0}
    >
      <Field label="URL" name="url">
        <Input
          type="url"
          required
          placeholder="https://example.com/hooks"
          value={url}
          onChange={({ target }) => setUrl(target.value)}
        />
      </Field>
      <div role="group" aria-label="Events">
        <Stack gap={2}>
          <Text strong size="sm">
            Events
          </Text>
          {outline && emitted.length === 0 && (
            <Alert tone="warning">
              No model emits events. Add <Code>@@emit(created, updated, deleted)</Code> to one, and deploy.
            </Alert>
          )}
          <Grid min={200}>
            {[...new Set([...emitted, ...(webhook?.events ?? [])])].map((type) => (
              <Checkbox
                key={type}
                label={type}
                hint={outline && !emitted.includes(type) ? 'No longer emitted' : undefined}
                checked={events.includes(type)}
                onChange={(isOn) => setEvents(isOn ? [...events, type] : events.filter((each) => each !== type))}
              />
            ))}
          </Grid>
        </Stack>
      </div>
      <Field
        label="Only where"
        name="where"
        hint="An expression over the record's own fields. It must fit each of the models."
        optional
      >
        <Input mono placeholder="total > 100" value={where} onChange={({ target }) => setWhere(target.value)} />
      </Field>
      <Field label="Timeout in seconds" name="timeoutSeconds">
        <Input
          type="number"
          required
          min={1}
          max={15}
          value={seconds}
          onChange={({ target }) => setSeconds(target.value)}
        />
      </Field>
    </FormDialog>
  );
}
