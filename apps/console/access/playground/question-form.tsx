import { useQuery } from '@tanstack/react-query';
import { useId, useState, type ReactNode } from 'react';
import type { Outline, OutlineModel } from '#codegen';
import { path, useRuntime, useTenant, type JsonObject, type Page } from '../../api/index.ts';
import { idOf } from '../../data/models/record-id.ts';
import { textOf } from '../../data/values/value-text.ts';
import {
  Card,
  Field,
  Form,
  Input,
  PlainSelect,
  Segmented,
  Select,
  Stack,
  Submit,
  TagInput,
  Textarea,
  useForm,
} from '../../kit/index.ts';
import { MemberFields } from '../member-fields.tsx';
import { RolesField } from '../roles-field.tsx';
import { UserPicker } from '../user-picker.tsx';
import styles from './playground.module.css';
import { listIn, paramsOf, requestOf, type Question } from './question.ts';

interface Props {
  readonly outline: Outline;
  readonly asked: Question;
  readonly onAsk: (question: Question) => void;
}

interface PartProps {
  readonly draft: Question;
  readonly change: (changes: Partial<Question>) => void;
}

const ACTIONS = ['Read', 'Create', 'Update', 'Delete'].map((label) => ({ value: label.toLowerCase(), label }));

export function QuestionForm({ outline, asked, onAsk }: Props): ReactNode {
  const askedText = paramsOf(asked).toString();
  // Edits belong to the question that they began from, so Back and Forward bring theirs along.
  const [edits, setEdits] = useState({ of: askedText, changes: {} });
  if (edits.of !== askedText) setEdits({ of: askedText, changes: {} });
  const { changes } = edits;
  const draft: Question = { ...asked, model: asked.model || (outline.models[0]?.name ?? ''), ...changes };
  const change = (more: Partial<Question>): void => setEdits({ of: askedText, changes: { ...changes, ...more } });
  const model = outline.models.find(({ name }) => name === draft.model);
  const form = useForm(() => {
    requestOf(draft, model);
    onAsk(draft);
    return Promise.resolve();
  });
  return (
    <Card>
      <Form form={form}>
        <Field label="Who">
          <Select value={draft.as} onChange={({ target }) => change({ as: target.value })}>
            <option value="anonymous">Someone who is not signed in</option>
            <option value="stored">A user</option>
            <option value="user">A made-up user</option>
            <option value="service">A service key</option>
          </Select>
        </Field>
        {draft.as === 'stored' && (
          <Field label="User" name="principal.id">
            <UserPicker label="User" value={draft.user || null} onChange={(user) => change({ user: user?.id ?? '' })} />
          </Field>
        )}
        {draft.as === 'user' && (
          <>
            <RolesField
              label="Roles"
              name="principal.roles"
              value={listIn(draft.roles)}
              onChange={(roles) => change({ roles: roles.join(',') })}
            />
            {outline.claims.length > 0 && (
              <MemberFields
                label="Claims"
                name="claims"
                members={outline.claims}
                value={draft.claims}
                onChange={(claims) => change({ claims })}
              />
            )}
          </>
        )}
        {(draft.as === 'stored' || draft.as === 'user') && <MoreAboutUser draft={draft} change={change} />}
        <Segmented label="Action" value={draft.action} onChange={(action) => change({ action })} options={ACTIONS} />
        <Field label="Model">
          <PlainSelect
            options={outline.models.map(({ name }) => name)}
            value={draft.model}
            onChange={(name) => change({ model: name, record: '', data: '' })}
          />
        </Field>
        {model && <Subject model={model} draft={draft} change={change} />}
        <div className={styles.ask}>
          <Submit>Explain</Submit>
        </div>
      </Form>
    </Card>
  );
}

function MoreAboutUser({ draft, change }: PartProps): ReactNode {
  const list = (name: 'allow' | 'deny' | 'grants' | 'scopes', label: string, placeholder: string): ReactNode => (
    <Field label={label} name={`principal.${name}`}>
      <TagInput
        value={listIn(draft[name])}
        onChange={(items) => change({ [name]: items.join(',') })}
        placeholder={placeholder}
      />
    </Field>
  );
  const [isOpen] = useState([draft.id, draft.email, draft.allow, draft.deny, draft.grants, draft.scopes].some(Boolean));
  return (
    <details className={styles.more} open={isOpen}>
      <summary>More about the user</summary>
      <Stack gap={4}>
        {draft.as === 'user' && (
          <>
            <Field label="User id" hint="The overrides and grants that are stored for this id count too.">
              <Input
                mono
                placeholder="someone"
                value={draft.id}
                onChange={({ target }) => change({ id: target.value })}
              />
            </Field>
            <Field label="E-mail address">
              <Input type="email" value={draft.email} onChange={({ target }) => change({ email: target.value })} />
            </Field>
            {list('allow', 'Allowed permissions', 'post.update')}
            {list('deny', 'Denied permissions', 'post.delete')}
            {list('grants', 'Grants', 'editor on Project 42')}
          </>
        )}
        {list('scopes', 'Through an API key with these scopes', '*.read')}
      </Stack>
    </details>
  );
}

function Subject({
  model,
  draft: { action, record, data },
  change,
}: PartProps & { readonly model: OutlineModel }): ReactNode {
  const listId = useId();
  const samples = useSamples(model);
  const dataLabel = action === 'update' ? 'Changes' : action === 'create' ? 'The new record' : 'Or a made-up record';
  const required = model.fields.filter((field) => field.required).map(({ name }) => name);
  return (
    <>
      {action !== 'create' && (
        <Field
          label="Record"
          name="id"
          hint={`Its ${model.key.join(' and ')}${model.key.length > 1 ? ', with commas between' : ''}.`}
        >
          <Input
            mono
            list={listId}
            autoComplete="off"
            value={record}
            onChange={({ target }) => change({ record: target.value })}
          />
        </Field>
      )}
      <datalist id={listId}>
        {samples.map(({ id, title }) => (
          <option key={id} value={id}>
            {title}
          </option>
        ))}
      </datalist>
      {(action === 'create' || action === 'update' || record === '') && (
        <Field
          label={dataLabel}
          name="data"
          hint={action !== 'update' && required.length > 0 ? `JSON, with at least ${required.join(', ')}.` : 'JSON.'}
        >
          <Textarea
            mono
            rows={4}
            placeholder="{}"
            value={data}
            onChange={({ target }) => change({ data: target.value })}
          />
        </Field>
      )}
    </>
  );
}

/** A few records to choose from. Any other id can be typed, so a failure here is not shown. */
function useSamples(model: OutlineModel): readonly { id: string; title: string }[] {
  const { route, key, fields } = model;
  const { slug } = useTenant();
  const runtime = useRuntime();
  const titled = fields.find(
    (field) => field.kind === 'String' && !(field.key || field.list || field.writeOnly || field.sensitive || field.pii),
  );
  const shown = [...key, ...(titled ? [titled.name] : [])].join(',');
  const { data } = useQuery({
    queryKey: ['runtime', slug, 'samples', route, shown],
    queryFn: ({ signal }) => runtime.get<Page<JsonObject>>(path`/api/${route}`, { query: { fields: shown }, signal }),
  });
  return (data?.items ?? []).map((record) => ({
    id: idOf(model, record),
    title: titled ? textOf(record[titled.name] ?? '').slice(0, 80) : '',
  }));
}
