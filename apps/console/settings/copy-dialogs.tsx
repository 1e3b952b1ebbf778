import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { tenantHref, useOperationRun, useTenant } from '../api/index.ts';
import {
  Checkbox,
  ChoiceCards,
  Field,
  formatDuration,
  FormDialog,
  Input,
  OperationProgress,
  plural,
  useForm,
} from '../kit/index.ts';
import { MODES } from '../tenants/modes.ts';
import { slugOf } from '../tenants/slug.ts';

interface DialogProps {
  readonly onClose: () => void;
}

export function CloneDialog({ onClose }: DialogProps): ReactNode {
  const { tenant, admin, href } = useTenant();
  const navigate = useNavigate();
  const [slug, setSlug] = useState(slugOf(`${tenant.slug}-staging`));
  const [data, setData] = useState(true);
  const [mask, setMask] = useState(false);
  const [secrets, setSecrets] = useState(false);
  const { operation, run } = useOperationRun<{ rows: number }>();
  const form = useForm(() => run(admin.post('/clone', { slug, data, mask: data && mask, secrets })), {
    success: ({ rows }) => `${slug} is ready, with ${plural(rows, 'row')}`,
    // Whoever has gone elsewhere meanwhile is left there.
    onSuccess: () => location.pathname === href('settings/lifecycle') && navigate(tenantHref(slug)),
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={`Clone ${tenant.name}`}
      description="The copy's webhooks and schedules start paused. It has no service keys, and no members but you."
      submit="Clone"
    >
      <Field label="Slug of the copy" name="slug">
        <Input mono required readOnly={form.pending} value={slug} onChange={(event) => setSlug(event.target.value)} />
      </Field>
      <Checkbox
        label="Copy the data"
        hint="Records, users, files and the audit log."
        checked={data}
        onChange={setData}
      />
      <Checkbox
        label="Mask personal data"
        hint="Replaces each @pii value, and the users' addresses."
        disabled={!data}
        checked={data && mask}
        onChange={setMask}
      />
      <Checkbox
        label="Copy the secrets"
        hint="Those of functions and of sign-in providers."
        checked={secrets}
        onChange={setSecrets}
      />
      <OperationProgress hideError operation={operation} />
    </FormDialog>
  );
}

export function MoveDialog({ onClose }: DialogProps): ReactNode {
  const { tenant, admin } = useTenant();
  const [mode, setMode] = useState(tenant.mode === 'schema' ? ('database' as const) : ('schema' as const));
  const { operation, run } = useOperationRun<{ pauseMs: number }>();
  const form = useForm(() => run(admin.post('/move', { mode })), {
    success: ({ pauseMs }) => `Moved. Writes paused for ${formatDuration(pauseMs)}`,
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Change the mode"
      description="The data is copied and checked while the API serves. Writes then pause briefly, for the switch."
      submit="Move tenant"
      disabled={mode === tenant.mode}
    >
      <ChoiceCards label="Mode" value={mode} onChange={setMode} options={MODES} disabled={form.pending} />
      <OperationProgress hideError operation={operation} />
    </FormDialog>
  );
}
