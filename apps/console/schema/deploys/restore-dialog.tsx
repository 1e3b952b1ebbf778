import { useState, type ReactNode } from 'react';
import { useTenant } from '../../api/index.ts';
import { Alert, Checkbox, ErrorAlert, Field, FormDialog, plural, Select, TextLink, useForm } from '../../kit/index.ts';
import { useLiveSchema } from '../live-schema.ts';
import { nameOf, type Artifact } from './artifact.ts';

interface RestoreDialogProps {
  readonly artifact: Artifact;
  readonly onClose: () => void;
}

export function RestoreDialog({ artifact, onClose }: RestoreDialogProps): ReactNode {
  const { admin, href, tenant } = useTenant();
  const live = useLiveSchema();
  const models = live.data?.outline.models ?? [];
  const [modelName, setModelName] = useState(artifact.model);
  const [fieldName, setFieldName] = useState(artifact.field ?? '');
  const [overwrite, setOverwrite] = useState(false);
  const isModel = artifact.kind === 'model';
  const model = models.find(({ name }) => name === modelName);
  const field = model?.fields.find(({ name }) => name === fieldName);
  const hasPlace = isModel ? model !== undefined : field !== undefined;
  const form = useForm(
    () =>
      admin.post<{ restored: number; skipped: number }>(`/artifacts/${artifact.id}/restore`, {
        model: modelName,
        ...(!isModel && { field: fieldName, overwrite }),
      }),
    {
      success: ({ restored, skipped }) =>
        `Restored ${plural(restored, 'row')}${skipped > 0 ? `, and skipped ${skipped}` : ''}`,
    },
  );
  const options = (items: readonly { name: string }[]): ReactNode => (
    <>
      <option value="">Choose…</option>
      {items.map(({ name }) => (
        <option key={name}>{name}</option>
      ))}
    </>
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={`Restore ${nameOf(artifact)}`}
      description={`Copies it into the live schema, converting as a deploy would.${isModel ? ' Rows whose key is taken are skipped.' : ''}`}
      submit="Restore"
      disabled={!hasPlace}
    >
      {live.error && <ErrorAlert error={live.error} />}
      {live.data && !hasPlace && (
        <Alert>
          Choose where it goes, or deploy a {isModel ? 'model' : 'field'} for it first.{' '}
          {tenant.fleet === null && (
            <>
              <TextLink to={href(`deploys/versions/${artifact.version - 1}/rollback`)}>
                Rolling back to version {artifact.version - 1}
              </TextLink>{' '}
              brings back both.
            </>
          )}
        </Alert>
      )}
      <Field label="Into the model" name="model">
        <Select value={model?.name ?? ''} onChange={(event) => setModelName(event.target.value)}>
          {options(models)}
        </Select>
      </Field>
      {!isModel && (
        <>
          <Field label="Into the field" name="field">
            <Select value={field?.name ?? ''} onChange={(event) => setFieldName(event.target.value)}>
              {options(model?.fields.filter(({ key }) => !key) ?? [])}
            </Select>
          </Field>
          <Checkbox
            label="Overwrite values"
            hint="Otherwise rows that have a value there are skipped."
            checked={overwrite}
            onChange={setOverwrite}
          />
        </>
      )}
    </FormDialog>
  );
}
