import { useMemo, useState } from 'react';
import type { OutlineField, OutlineModel } from '#codegen';
import { ApiError } from '../../api/index.ts';
import { useData } from '../data-access.ts';
import { fieldNamed } from '../models/catalog.ts';
import { parentIncludes } from '../models/label.ts';
import { collectionPath, idOf } from '../models/record-id.ts';
import { useWritten } from '../use-pages.ts';
import { changedNames, changesOf, differingFields, realEdits, shownDraft, type Edits } from '../values/changes.ts';
import type { Draft } from '../values/draft.ts';
import type { Values } from '../values/value-text.ts';
import { withQuery } from '../view/parameters.ts';
import { versionOf, versionPath, type Version } from './use-record.ts';

/** Someone else changed the record between its reading and the attempt to save. */
export interface Overtaken {
  readonly before: Values;
  readonly after: Values;
  readonly theirs: readonly string[];
  /** The fields that both changed, to different values. */
  readonly contested: readonly string[];
}

/** What the fields of a form need. */
export interface Drafts {
  readonly isNew: boolean;
  readonly draft: (field: OutlineField) => Draft;
  readonly set: (name: string, draft: Draft) => void;
  readonly undo: (name: string) => void;
  readonly setBusy: (name: string, isBusy: boolean) => void;
  readonly changed: readonly string[];
  readonly errors: ReadonlyMap<string, string>;
}

export interface RecordEdit extends Drafts {
  readonly base: Version | undefined;
  readonly overtaken: Overtaken | undefined;
  /** A refusal that is not about single fields. */
  readonly failure: unknown;
  readonly isSaving: boolean;
  readonly isUploading: boolean;
  /** After a 412. The edits stay, and now rest on the newer record. */
  readonly catchUp: () => Promise<void>;
  /** The record as it was saved, or undefined if it was not. */
  readonly save: () => Promise<Values | undefined>;
}

export const STILL_UPLOADING = 'Wait for the upload to finish, or cancel it.';

/** By the field of the model that each is in. Undefined unless they are all in one. */
function fieldErrors(model: OutlineModel, error: unknown): Map<string, string> | undefined {
  if (!(error instanceof ApiError) || error.errors.length === 0) return undefined;
  const errors = new Map<string, string>();
  for (const { field: path = '', message } of error.errors) {
    const [name = ''] = path.split(/[.[]/);
    if (!fieldNamed(model, name)) return undefined;
    const text = path === name ? message : `${path}: ${message}`;
    errors.set(name, errors.has(name) ? `${errors.get(name)} ${text}` : text);
  }
  return errors;
}

export function isStale(error: unknown): boolean {
  return error instanceof ApiError && error.code === 'stale_version';
}

/** Edits a record, or without `opened` makes one. `start` has the first values of a new one. */
export function useRecordEdit(model: OutlineModel, opened: Version | undefined, start?: Edits): RecordEdit {
  const access = useData();
  const written = useWritten();
  const [base, setBase] = useState(opened);
  const [edits, setEdits] = useState<Edits>(start ?? new Map());
  const [errors, setErrors] = useState<ReadonlyMap<string, string>>(new Map());
  const [overtaken, setOvertaken] = useState<Overtaken>();
  const [failure, setFailure] = useState<unknown>();
  const [isSaving, setSaving] = useState(false);
  const [busy, setBusy] = useState<readonly string[]>([]);
  const changes = useMemo(() => {
    const found = changesOf(model, edits, base?.record ?? 'new');
    return { ...found, errors: new Map([...found.errors, ...busy.map((name) => [name, STILL_UPLOADING] as const)]) };
  }, [model, edits, base, busy]);

  async function send(): Promise<Version> {
    const { body } = changes;
    if (!base) {
      const path = withQuery(collectionPath(model), parentIncludes(access.catalog, model));
      return versionOf(await access.client.fetch('POST', path, { body }));
    }
    const path = versionPath(access, model, idOf(model, base.record));
    return versionOf(await access.client.fetch('PATCH', path, { body, headers: { 'if-match': base.etag } }));
  }

  async function catchUp(): Promise<void> {
    if (!base) return;
    const before = base.record;
    const id = idOf(model, before);
    const latest = await versionOf(await access.client.fetch('GET', versionPath(access, model, id)));
    const mine = realEdits(model, edits, before);
    const theirs = differingFields(model, before, latest.record);
    const stillMine = changedNames(changesOf(model, mine, latest.record));
    setEdits(mine);
    setBase(latest);
    setOvertaken({
      before,
      after: latest.record,
      theirs,
      contested: theirs.filter((name) => stillMine.includes(name)),
    });
    written.record(model, id, latest.record);
  }

  async function save(): Promise<Values | undefined> {
    setErrors(changes.errors);
    setFailure(undefined);
    if (isSaving || changes.errors.size > 0) return undefined;
    if (base && Object.keys(changes.body).length === 0) return base.record;
    setSaving(true);
    try {
      const saved = await send();
      if (base) written.record(model, idOf(model, base.record), saved.record);
      else void written.anything();
      setBase(base && saved);
      // What was typed while the request was under way stays.
      setEdits(
        (current) => new Map([...current].filter(([name, draft]) => !edits.has(name) || edits.get(name) !== draft)),
      );
      setOvertaken(undefined);
      return saved.record;
    } catch (error) {
      const refused = fieldErrors(model, error);
      // Nothing is sent again until the person has seen what changed.
      if (isStale(error)) await catchUp().catch(setFailure);
      else if (refused) setErrors(refused);
      else setFailure(error);
      return undefined;
    } finally {
      setSaving(false);
    }
  }

  const without = <Value>(map: ReadonlyMap<string, Value>, name: string): Map<string, Value> =>
    new Map([...map].filter(([key]) => key !== name));
  return {
    isNew: !base,
    base,
    overtaken,
    failure,
    isSaving,
    isUploading: busy.length > 0,
    errors,
    save,
    catchUp,
    setBusy: (name, isBusy) =>
      setBusy((names) => [...names.filter((other) => other !== name), ...(isBusy ? [name] : [])]),
    changed: changedNames(changes),
    draft: (field) => shownDraft(field, edits, base?.record),
    set(name, draft) {
      setEdits((current) => new Map(current).set(name, draft));
      setErrors((current) => without(current, name));
    },
    undo(name) {
      setEdits((current) => without(current, name));
      setErrors((current) => without(current, name));
    },
  };
}
